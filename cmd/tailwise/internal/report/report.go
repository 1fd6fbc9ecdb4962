// Package report turns a recorded run into one HTML page: the answer in words,
// then figures with their numbers, then the provenance. It computes no stage.
//
// Each number that is also in `tailwise run --json` has its path there in a
// data-at attribute, by which the tests hold the two together.
package report

import (
	"bytes"
	"context"
	_ "embed" // for the template
	"fmt"
	"html/template"
	"path"
	"regexp"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/stages"
)

var (
	//go:embed page.html
	layout string
	//go:embed page.css
	style string
)

// A Page is a report, ready to be written. Its fields are the template's.
type Page struct {
	Title, Byline string
	Style         template.CSS
	Answers       []answer
	// Missing says which stages have no result, and why.
	Missing []remark
	// OtherWarnings are of stages that the answer does not rest on.
	Warnings, OtherWarnings []remark
	Sections                []section
	Origin                  provenance
}

type section struct {
	Title    string
	Exhibits []*exhibit
}

// An exhibit is a figure, a line on how to read it, and its numbers.
type exhibit struct {
	Title, Reading string
	Table          table
	Number         int // 0 without a figure
	SVG            template.HTML

	name   string
	figure figure.Figure
	// cloud marks a figure of many points, which is left out once the page is large.
	cloud bool
}

// Compact reports whether the figure stays legible when two are printed on a page.
func (e *exhibit) Compact() bool {
	switch e.figure.(type) {
	case figure.XY, figure.HeatMap, figure.Histogram:
		return true
	}
	return false
}

// A Picture is one figure of a page. Its Name is unique, and safe in any file system.
type Picture struct {
	Name, Title string
	Figure      figure.Figure
}

// Of lays out the report of a run.
func Of(ctx context.Context, past *engine.Past) (*Page, error) {
	r := &run{Past: past, ctx: ctx, stages: view.Stages(past), cited: map[string]bool{}, artifacts: map[*view.Stage]*stages.Artifact{}}
	p := &Page{Title: path.Base(past.Record.Start.Study), Byline: r.byline(), Style: template.CSS(style), Origin: r.provenance()}
	for _, o := range r.outputs() {
		if a := o.answer(); len(a.Verdicts)+len(a.Outlooks) > 0 {
			p.Answers = append(p.Answers, a)
		}
		if exhibits := o.exhibits(); len(exhibits) > 0 {
			p.Sections = append(p.Sections, section{view.WithUnit(o.name, o.unit), exhibits})
		}
	}
	p.Sections = append(p.Sections, section{"The study", []*exhibit{r.inputs(), r.graph()}})
	p.Missing = r.missing()
	p.Warnings, p.OtherWarnings = r.warnings()
	p.draw()
	return p, ctx.Err()
}

// draw numbers and renders the figures.
func (p *Page) draw() {
	const roomForClouds = 1_500_000 // bytes
	number, used := 0, 0
	for _, s := range p.Sections {
		for _, e := range s.Exhibits {
			if e.figure == nil {
				continue
			}
			number++
			e.Number = number
			svg := figure.SVG(e.figure, e.Title)
			if e.cloud {
				if used += len(svg); used > roomForClouds {
					e.Reading = "This figure is left out to keep the file small. tailwise report --figures DIR writes it."
					continue
				}
			}
			e.SVG = template.HTML(svg) // figure escapes every text.
		}
	}
}

// HTML returns the page as a file that refers to no other.
func (p *Page) HTML() ([]byte, error) {
	t, err := template.New("page").Parse(layout)
	if err != nil {
		return nil, err
	}
	var html bytes.Buffer
	err = t.Execute(&html, p)
	return html.Bytes(), err
}

// Pictures returns the page's figures in order.
func (p *Page) Pictures() (all []Picture) {
	const longestName = 60
	unsafe := regexp.MustCompile(`[^a-z0-9]+`)
	for _, s := range p.Sections {
		for _, e := range s.Exhibits {
			if e.figure != nil {
				name := unsafe.ReplaceAllString(strings.ToLower(fmt.Sprintf("%02d-%s", e.Number, e.name)), "-")
				all = append(all, Picture{strings.TrimRight(name[:min(len(name), longestName)], "-"), e.Title, e.figure})
			}
		}
	}
	return all
}

// Package report turns a recorded run into one HTML page: the answer, then each output's
// figures, then an appendix of methods and provenance. It computes no stage.
//
// Each number that is also in `tailwise run --json` has its path there in a
// data-at attribute, by which the tests hold the two together.
package report

import (
	"cmp"
	"context"
	_ "embed" // for the template
	"fmt"
	"html/template"
	"path"
	"regexp"
	"slices"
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
	Title, Description, Byline string
	Style                      template.CSS
	Answers                    []answer
	// Missing says which stages have no result, and why.
	Missing []remark
	// OtherWarnings are of stages that the answer does not rest on.
	Warnings, OtherWarnings []remark
	// Sections are the body, and Appendix how it was found.
	Sections, Appendix []section
	Inputs             *exhibit
	Panel              template.HTML
	// Policy is what the page may load and run.
	Policy template.HTMLAttr
	Origin provenance
}

type section struct {
	Title    string
	Verdicts []verdict
	Exhibits []*exhibit
}

// An exhibit is a figure, a line on how to read it, and its numbers.
type exhibit struct {
	Title, Reading string
	Table          table
	// Open shows the table without a click, and in print.
	Open   bool
	Number int // 0 without a figure
	SVG    template.HTML

	name   string
	figure figure.Figure
	// cloud marks a figure of many points, which is left out once the page is large.
	cloud bool
}

// A Picture is one figure of a page. Its Name is unique, and safe in any file system.
type Picture struct {
	Name, Title string
	Figure      figure.Figure
}

// Of lays out the report of a run.
func Of(ctx context.Context, past *engine.Past) (*Page, error) {
	r := &run{Past: past, ctx: ctx, stages: view.Stages(past), cited: map[string]bool{}, artifacts: map[*view.Stage]*stages.Artifact{}}
	p := &Page{Title: cmp.Or(past.Study.Title, "Sensitivity report: "+path.Base(past.Record.Start.Study)), Description: past.Study.Description,
		Byline: r.byline(), Style: template.CSS(style)}
	outputs := r.outputs()
	p.Inputs = r.inputs(outputs)
	for _, o := range outputs {
		a, verdicts := o.answer(), o.verdicts()
		body, appendix := o.exhibits()
		if i := slices.IndexFunc(body, func(e *exhibit) bool { return e.figure != nil }); p.Answers == nil && a.says() && i >= 0 {
			a.Exhibit = body[i]
			body = slices.Delete(body, i, i+1)
		}
		if a.says() {
			p.Answers = append(p.Answers, a)
		}
		if len(body)+len(verdicts) > 0 {
			p.Sections = append(p.Sections, section{o.title(), verdicts, body})
		}
		if len(appendix) > 0 {
			p.Appendix = append(p.Appendix, section{Title: "More on " + o.name, Exhibits: appendix})
		}
	}
	p.Appendix, p.Origin = append(p.Appendix, section{Title: "The steps of the study", Exhibits: []*exhibit{r.graph()}}), r.provenance()
	policy := "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
	if panel, source := whatIfPanel(outputs); panel != "" {
		if p.Panel = panel; source != "" {
			policy += "; script-src " + source
		}
	}
	p.Policy = template.HTMLAttr(`content="` + policy + `"`)
	p.Missing = r.missing()
	p.Warnings, p.OtherWarnings = r.warnings()
	p.draw()
	return p, ctx.Err()
}

// figures returns the exhibits that have one, in the page's order.
func (p *Page) figures() (all []*exhibit) {
	for _, a := range p.Answers {
		all = append(all, a.Exhibit)
	}
	for _, s := range slices.Concat(p.Sections, p.Appendix) {
		all = append(all, s.Exhibits...)
	}
	return slices.DeleteFunc(all, func(e *exhibit) bool { return e == nil || e.figure == nil })
}

// draw numbers and renders the figures.
func (p *Page) draw() {
	const roomForClouds = 800_000 // bytes
	used := 0
	for i, e := range p.figures() {
		e.Number = i + 1
		svg := figure.SVG(e.figure, e.Title)
		if e.cloud {
			if used += len(svg); used > roomForClouds {
				e.Reading = "This figure is left out to keep the file small. It is among the figures that can be written as files."
				continue
			}
		}
		e.SVG = template.HTML(svg) // figure escapes every text.
	}
}

// script matches one of ours: a user's text has its brackets escaped.
var script = regexp.MustCompile(`(?s)<script.*?</script>`)

// withEscapes spells out the control and direction characters of a page, but not those of its scripts, whose hash is in its policy.
func withEscapes(page string) (escaped []byte) {
	done := 0
	for _, at := range append(script.FindAllStringIndex(page, -1), []int{len(page), len(page)}) {
		escaped, done = append(append(escaped, figure.Escape(page[done:at[0]])...), page[at[0]:at[1]]...), at[1]
	}
	return escaped
}

// HTML returns the page as a file that refers to no other.
func (p *Page) HTML() ([]byte, error) {
	t, err := template.New("page").Parse(layout)
	if err != nil {
		return nil, err
	}
	var html strings.Builder
	err = t.Execute(&html, p)
	return withEscapes(html.String()), err
}

// Pictures returns the page's figures in order.
func (p *Page) Pictures() (all []Picture) {
	const longestName = 60
	unsafe := regexp.MustCompile(`[^a-z0-9]+`)
	for _, e := range p.figures() {
		name := unsafe.ReplaceAllString(strings.ToLower(fmt.Sprintf("%02d-%s", e.Number, e.name)), "-")
		all = append(all, Picture{strings.TrimRight(name[:min(len(name), longestName)], "-"), e.Title, e.figure})
	}
	return all
}

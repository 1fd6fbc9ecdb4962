package report

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"html/template"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/stages/result"
)

// An outputPanel is the what-if panel of one output of one statistics stage.
type outputPanel struct {
	Stage, Output           string
	Title, Axis, Unit, Note string
	Figures                 []panelFigure
	Leading, Others         []sliderPair
	// Data is the JSON that the script reads.
	Data template.JS
}

// A panelFigure is a row of a panel's table, with its value when nothing is changed.
type panelFigure struct {
	Name  string   `json:"name"`
	Kind  string   `json:"kind"`
	Value float64  `json:"value"`
	Level float64  `json:"level,omitempty"`
	Above *float64 `json:"above,omitempty"`
	Below *float64 `json:"below,omitempty"`
}

// A sliderPair moves the centre and the spread of one input.
type sliderPair struct {
	Input                   int
	Name, Unit, Description string
}

// notInBrowsers are the functions of a formula that the script lacks.
var notInBrowsers = []string{"erf", "erfc", "erfinv", "gamma", "lgamma"}

// panelOf returns nil for a series and for figures that count runs. An error is a clause that says why there is no panel.
func (o *output) panelOf(subject view.Subject, room int) (*outputPanel, error) {
	s, fit := subject.Statistics(), subject.UpstreamFit()
	if !s.Mean.Defined() || s.From != "formula" && !slices.Contains(subject.Refers("from"), fit) {
		return nil, nil
	}
	over := append(subject.Refers("over"), nil)[0]
	if slices.ContainsFunc([]*view.Stage{subject.Stage, fit, over}, func(s *view.Stage) bool { return s != nil && o.load(s) == nil }) {
		return nil, errors.New("a result that they need cannot be read")
	}
	own := o.load(subject.Stage)
	model, err := own.Portable(o.name, o.load(fit), o.load(over))
	if err != nil {
		return nil, err
	}
	for _, operation := range model.Operations {
		if slices.Contains(notInBrowsers, operation) {
			return nil, fmt.Errorf("the page cannot compute %s()", operation)
		}
	}
	// The function is that of one replicate, so the figures must be too.
	s.Statistics = result.Decode[result.Statistics](own.Summary().Result.Get(o.name))
	sliders := o.sliders(model, s.Statistics)
	if len(sliders) == 0 || !(s.SD.Value > 0) {
		return nil, errors.New("it does not vary with any input that is continuous and free of constraints")
	}
	const mostLeading = 4
	leading := min(len(sliders), mostLeading)
	p := &outputPanel{Stage: subject.Address, Output: o.name, Unit: o.unit,
		Title: cmp.Or(o.description, o.name), Axis: view.WithUnit(o.name, o.unit), Note: o.panelNote(s, len(sliders) < len(model.Inputs)),
		Figures: o.panelFigures(s.Statistics), Leading: sliders[:leading], Others: sliders[leading:]}
	if s.Under != "" {
		p.Title += ", with " + s.Under
	}
	limits := slices.DeleteFunc([]float64{s.Limit.Above.Value, s.Limit.Below.Value}, math.IsNaN)
	data, err := json.Marshal(map[string]any{"model": model.JSON, "figures": p.Figures, "limits": limits, "mean": s.Mean.Value, "sd": s.SD.Value})
	if err != nil {
		return nil, errors.New("some of its numbers are out of range")
	} else if len(data) > room {
		return nil, errors.New("they would make this file too large")
	}
	p.Data = template.JS(data) // json.Marshal escapes what could end a script.
	return p, nil
}

func (o *output) panelNote(s *view.Statistics, someFixed bool) string {
	note := "From the formula."
	if s.From == "fit" {
		note = "From the surrogate."
	}
	if s.Limit.Above.Value > s.RunsRange.Max.Value || s.Limit.Below.Value < s.RunsRange.Min.Value {
		note += " No run reached the limit, so its probability is an extrapolation."
	}
	if someFixed {
		note += " An input that is discrete, constrained or unused has no sliders."
	}
	if o.Study.Replicates > 1 {
		note += " The figures are those of replicate 0."
	}
	return note
}

func (o *output) panelFigures(s *result.Statistics) (all []panelFigure) {
	above, below := &s.Limit.Above.Value, &s.Limit.Below.Value
	add := func(key, event string, above, below *float64) {
		if p := s.Probability.Of(key); p.Defined() {
			all = append(all, panelFigure{Name: "P(" + event + ")", Kind: "probability", Value: p.Value, Above: above, Below: below})
		}
	}
	if add("window", view.Exact(*above)+" < "+o.name+" < "+view.Exact(*below), above, below); all == nil {
		add("above", o.name+" > "+view.Exact(*above), above, nil)
		add("below", o.name+" < "+view.Exact(*below), nil, below)
	}
	// A study that gives a limit and asks for no percentile still has the usual ones, which no change was tried on.
	tried := func(q result.Number) bool {
		return slices.ContainsFunc(s.WhatIf, func(w result.WhatIf) bool { return w.Tighter.Quantiles.Of(q.Name).Present() })
	}
	hasLimit := all != nil
	for _, q := range s.Quantiles {
		if level := view.Level(q.Name); q.Defined() && (!hasLimit || tried(q)) {
			all = append(all, panelFigure{Name: result.Percentile(level), Kind: "quantile", Value: q.Value, Level: level})
		}
	}
	return append(all, panelFigure{Name: "mean", Kind: "mean", Value: s.Mean.Value}, panelFigure{Name: "standard deviation", Kind: "sd", Value: s.SD.Value})
}

// sliders puts first the inputs whose changes moved the figures most, or where none was tried, those that drive the spread.
func (o *output) sliders(model *stages.Portable, s *result.Statistics) (all []sliderPair) {
	for j, name := range model.Inputs {
		pair := sliderPair{Input: j, Name: name}
		if at := slices.IndexFunc(o.Study.Inputs, func(declared stages.Input) bool { return declared.Name == name }); at >= 0 {
			pair.Unit, pair.Description = o.Study.Inputs[at].Unit, o.Study.Inputs[at].Description
		}
		if model.Movable[j] {
			all = append(all, pair)
		}
	}
	effect := map[string]float64{}
	if v := o.regions[0].Verdict(o.Study.Replicates); v != nil && s.WhatIf == nil {
		for _, n := range v.Finding.Ranking() {
			effect[n.Name] = n.Value
		}
	}
	for _, w := range s.WhatIf {
		for _, v := range []result.Variant{w.Tighter, w.Lower, w.Higher} {
			for _, p := range v.Probability {
				before := s.Probability.Of(p.Name).Value
				effect[w.Input] += view.OrZero(math.Abs(p.Value-before) / (p.Value + before))
			}
			for _, q := range v.Quantiles {
				effect[w.Input] += view.OrZero(math.Abs(q.Value-s.Quantiles.Of(q.Name).Value) / s.SD.Value)
			}
		}
	}
	slices.SortStableFunc(all, func(a, b sliderPair) int { return cmp.Compare(effect[b.Name], effect[a.Name]) })
	return all
}

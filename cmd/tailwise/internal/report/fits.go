package report

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/stages/result"
)

func (o *output) ownFits() []view.Subject {
	return slices.DeleteFunc(view.Having(o.stages, "fit", o.name), func(s view.Subject) bool { return s.Auxiliary })
}

// heldOut draws, against the model, each fit that an answer rests on. After the first, only one with a warning is for the body.
func (o *output) heldOut() (body, appendix []*exhibit) {
	fits, drawn := o.ownFits(), map[*view.Stage]bool{}
	for _, g := range o.asked {
		if fit := o.fitFor(g, fits); fit != nil && !drawn[fit] {
			if drawn[fit] = true; g.Filter != nil && fit.Nearest("filter") == nil {
				g = o.regions[0]
			}
			if e := o.fitAgainstModel(g, fit); body == nil || (view.Subject{Stage: fit, Output: o.name}).Warned() {
				body = append(body, e...)
			} else {
				appendix = append(appendix, e...)
			}
		}
	}
	return body, appendix
}

// fits lists all fits.
func (o *output) fits() []*exhibit {
	fits := o.ownFits()
	if len(fits) == 0 {
		return nil
	}
	t := table{Head: []string{"fit", "solver", "degree", "terms", "runs", "Q²", "Q² on separate runs"}}
	for _, s := range fits {
		f := s.Fit()
		t.add(s.Address, cell{Text: f.Solver}, numberCell(s, f.Degree, view.General), numberCell(s, f.Terms, view.General), numberCell(s, f.Runs, view.General),
			scoreCell(s, f.Q2), scoreCell(s, f.Validate.Q2))
	}
	t.dropEmptyColumns()
	return []*exhibit{{Title: "The surrogates of " + o.name, Table: t,
		Reading: "Q² is the share of the variance that a surrogate predicts at runs left out of it. 1 is perfect, and under 0.9 is poor."}}
}

func scoreCell(s view.Subject, n result.Number) cell {
	if n.Value >= 0.999 {
		return cell{Text: view.BriefScore(n.Value)}
	}
	return numberCell(s, n, view.Score)
}

// fitFor returns the fit behind a region's indices, or else any that was made in it.
func (o *output) fitFor(g *view.Region, fits []view.Subject) *view.Stage {
	fitted := slices.DeleteFunc(slices.Clone(g.Findings), func(f *view.Finding) bool { return f.UpstreamFit() == nil })
	for _, m := range result.Methods() {
		if f := view.Best(fitted, m.Name); f != nil {
			return f.UpstreamFit()
		}
	}
	for _, fit := range fits {
		if view.RegionOf(fit.Nearest("filter"), o.name).Name == g.Name {
			return fit.Stage
		}
	}
	return nil
}

// unseen returns the model's values at runs that a fit did not see, and the fit's there.
func (o *output) unseen(fit *view.Stage) (p *points, how string) {
	artifact := o.load(fit)
	if artifact == nil {
		return nil, ""
	}
	if runs := o.pointsOf(fit.Refers("validate")...); len(runs.column(o.name)) > 0 {
		runs, selection := runs.drawable()
		predicted, err := artifact.Predict(o.ctx, o.name, runs.names, runs.columns)
		if err != nil {
			o.noteUnread(fit, err)
			return nil, ""
		}
		return &points{columns: [][]float64{runs.column(o.name), predicted}}, "These runs were kept apart from it." + selection
	}
	actual, predicted := artifact.HeldOut(o.name)
	if actual == nil {
		return nil, ""
	}
	p, selection := (&points{columns: [][]float64{actual, predicted}}).drawable()
	return p, "Each was predicted without that run." + selection
}

// fitAgainstModel is nil if no run can be held out, or the output is constant.
func (o *output) fitAgainstModel(g *view.Region, fit *view.Stage) []*exhibit {
	runs, how := o.unseen(fit)
	if runs == nil {
		return o.errorBySteps(fit)
	}
	actual, predicted := runs.columns[0], runs.columns[1]
	norm, worst := 0.0, 0.0
	for i, y := range actual {
		norm, worst = math.Hypot(norm, predicted[i]-y), max(worst, math.Abs(predicted[i]-y))
	}
	_, sd := moments(actual)
	if sd == 0 {
		return nil
	}
	errors := " The typical error is " + o.roughly(norm/math.Sqrt(float64(len(actual)))) + ", and the worst " + o.roughly(worst) + ". The runs have a standard deviation of " + o.roughly(sd) + "."
	title := "Surrogate against model for " + o.name
	if g.Filter != nil {
		title += ", " + g.Name
	}
	if worst < 1e-6*sd {
		return []*exhibit{{Title: title, Reading: "At " + view.Count(len(actual), "model run") + ", no error reaches a millionth of their standard deviation. " + how}}
	}
	tone := tones[g.Side]
	if tone == figure.Whole { // Grey points would vanish in the diagonal.
		tone = figure.Auto
	}
	return []*exhibit{{name: "fit-" + g.Name, Title: title, cloud: true,
		Reading: "Each point is a model run, and lies on the diagonal where the surrogate is right. " + how + errors + o.ofFirstReplicate(),
		figure: figure.XY{X: figure.Axis{Title: o.name + " by the model", Unit: o.unit}, Y: figure.Axis{Title: o.name + " by the surrogate", Unit: o.unit},
			Diagonal: true, Series: []figure.Series{{Tone: tone, X: actual, Y: predicted}}}}}
}

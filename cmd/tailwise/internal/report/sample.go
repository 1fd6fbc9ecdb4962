package report

import (
	"slices"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
)

// A sample is equally likely cases under the declared distributions.
type sample struct {
	*points
	labels func(input string) []string
	// origin says what the cases are, as in "cases, by the surrogate".
	origin string
}

// findSample returns the cases that best show the output, or nil.
func (o *output) findSample() *sample {
	const most, enough = 1 << 14, 1000
	var from *view.Stage
	found := new(points)
	if o.main != nil && o.load(o.main.Stage) != nil {
		from = o.main.Stage
		found.names, found.columns = o.load(from).Draws()
	}
	if len(found.column(o.name)) == 0 {
		from = o.pool()
		found = o.pointsOf(from)
		if from == nil || from.Kind != "table" && found.rows() < enough {
			if fit, drawn := o.drawFromFit(); drawn != nil {
				from, found = fit, drawn
			}
		}
		if found == nil {
			return nil
		} else if found.rows() > most {
			found = found.thinned(most)
		}
	}
	s := &sample{found, o.load(from).Labels, view.Count(found.rows(), "model run")}
	if from.Kind == "fit" || from.UpstreamFit() != nil {
		s.origin = view.Count(found.rows(), "case") + " of the surrogate"
	} else if from.Kind == "statistics" {
		s.origin = view.Count(found.rows(), "case") + " of the formula"
	}
	return s
}

// drawFromFit evaluates the fit behind the overall indices, whose runs alone would give ragged
// figures. The points are nil if there is none, or it misses so much that it would hide spread.
func (o *output) drawFromFit() (*view.Stage, *points) {
	const good = 0.95
	v := o.regions[0].Verdict(o.Study.Replicates)
	if v == nil || v.Finding.Series.Name != "" || !(v.Finding.Q2 >= good) {
		return nil, nil
	}
	fit := v.Finding.UpstreamFit()
	if o.load(fit) == nil || fit.Nearest("filter") != nil || v.Finding.Refers("over") != nil {
		return nil, nil
	}
	names, columns, err := o.load(fit).DrawPredictions(o.ctx, o.name)
	if err != nil || len(columns[0]) == 0 { // The runs serve instead.
		return nil, nil
	}
	return fit, &points{names, columns}
}

// pool returns the stage whose points best show the output's law: the one that
// a tail was cut from, or else the largest that is drawn from the whole law.
func (o *output) pool() (best *view.Stage) {
	for _, g := range o.regions {
		if g.Filter != nil && g.Side != "" && o.pointsOf(g.Filter.Parent()).column(o.name) != nil {
			return g.Filter.Parent()
		}
	}
	most := 0
	for _, s := range o.stages {
		if (s.Kind == "evaluate" || s.Kind == "table") && o.followsLaw(s) {
			if rows := len(o.pointsOf(s).column(o.name)); rows > most {
				best, most = s, rows
			}
		}
	}
	return best
}

// followsLaw reports whether a stage's points are equally weighted draws of the whole law.
func (r *run) followsLaw(s *view.Stage) bool {
	if s.Nearest("filter") != nil || s.Nearest("propose") != nil {
		return false
	}
	if sample := s.Nearest("sample"); sample != nil {
		settings, err := r.KeyLines(sample.Outcome.Key)
		if err != nil {
			r.noteUnread(sample, err)
			return false
		}
		for _, line := range settings {
			byRule := line.Label == "method" && slices.Contains([]string{`"gauss"`, `"smolyak"`, `"morris"`}, line.Value)
			if byRule || line.Label == "what_if" || line.Label == "data" {
				return false
			}
		}
	}
	return true
}

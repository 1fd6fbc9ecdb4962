package terminal

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/stages/result"
)

// indices writes a table of the method's measure, with more for the methods that have a layout.
func (s *Screen) indices(c section) []string {
	f := c.Finding()
	if f.Method == view.Target {
		s.target(f, c.full)
		return f.Unknown
	}
	s.gap()
	s.heading(c.Address, c.title, f.Over(true))
	if f.Series.Name != "" && f.Total != nil {
		s.seriesIndices(f, c.full)
		return f.Unknown
	} else if f.Unreached() {
		s.indented(2, "No case was found there, so there are no indices.")
		return f.Unknown
	}
	if inside := f.PercentInside(); inside != "" {
		s.indented(2, inside+" of this distribution's points lie inside the tail.")
	}
	if f.Spec.Name == "" {
		s.flow(span{faint, "  method: "}, f.Method, 4)
		return f.Unknown
	}
	s.indented(2, commas(
		fact("mean %s", f.Mean, view.General), fact("variance %s", f.Variance, view.General),
		fact("skewness %s", f.Skewness, view.Share), fact("kurtosis %s", f.Kurtosis, view.Share),
		fact("activity scores in a subspace of dimension %s", f.Dimension, view.General),
		fact("Morris screening on %s trajectories", f.Trajectories, view.General), fact("%s runs", f.Runs, view.General),
		fact("%s points inside", f.Inside, view.General), fact("%s outside", f.Outside, view.General),
		fact("Q² in the tail %s", f.TailQ2, view.Score), fact("taken on %s points", f.TailPoints, view.General),
		fact("%s points of the whole distribution", f.Points, view.General),
		fact("R² %s", f.R2, view.Share), fact("R² on ranks %s", f.RankR2, view.Share),
		when(f.Estimator != "", "by Monte Carlo ("+f.Estimator+")")))
	switch list := f.Shortlist(c.full); f.Method {
	case "sobol":
		s.sobol(f, list, c.full)
	case "skewness", "kurtosis":
		s.moment(f, list, c.full)
	case "morris":
		s.morris(f, list)
	case "ks":
		s.ks(f, list)
	case "hsic":
		s.hsic(f, c.full)
	case "pawn", "delta":
		s.shifts(f, list)
	case "regression":
		s.regression(f, list)
	case "activity":
		s.activity(f.Scores, f.Eigenvalues, c.full)
	default:
		s.measures(f, list, column{f.IndexTitle, f.Index, view.Estimate, f.Format}, intervals(f.Index, true))
	}
	return f.Unknown
}

// measures writes columns for the inputs, with bars for the method's measure.
func (s *Screen) measures(f *view.Finding, list view.Shortlist, columns ...column) {
	s.ranking(list, tabulate("input", list.Shown, columns...).withBars(f.Index, f.FullScale()))
}

func (s *Screen) sobol(f *view.Finding, list view.Shortlist, full bool) {
	// Deviations over replicates, or long names, leave room for the interval of the total alone.
	columns := []column{shares("first", f.First), intervals(f.First, !f.Averaged), shares("total", f.Total), intervals(f.Total, true)}
	if !tabulate("input", list.Shown, columns...).fits(2) {
		columns[1] = column{}
	}
	s.measures(f, list, columns...)
	s.interactions(f, full)
	s.groups(f, full)
	if full && f.Dependent() {
		s.gap()
		s.table(2, tabulate("total of", list.Shown, shares("structural", f.Structural.Total), shares("correlative", f.Correlative.Total)))
	}
}

// momentHints say how to read a contribution, by method.
var momentHints = map[string]string{
	"skewness": "A positive contribution points to the top tail, a negative one to the bottom.",
	"kurtosis": "A positive contribution adds weight to the tails.",
}

// moment draws the contributions, which keep their sign and stay defined when the moment is 0.
func (s *Screen) moment(f *view.Finding, list view.Shortlist, full bool) {
	contributions := f.Contributions.Total
	fullBar := 0.1 * f.FullScale() // at least, or the rounding errors of a symmetric output would fill the bars
	for _, n := range contributions {
		fullBar = max(fullBar, math.Abs(view.OrZero(n.Value)))
	}
	t := tabulate("input", list.Shown, shares("first", f.First), shares("total", f.Total),
		column{"contribution", contributions, view.Estimate, f.WithoutNoise(view.Brief)}).withBars(contributions, fullBar)
	t.signed = f.Method == "skewness" || slices.ContainsFunc(t.bars, func(length float64) bool { return length < -1e-9 })
	s.ranking(list, t)
	s.interactions(f, full)
	s.groups(f, full)
	s.line(span{faint, "  " + momentHints[f.Method]})
}

func (s *Screen) morris(f *view.Finding, list view.Shortlist) {
	effect := f.WithoutNoise(view.Brief)
	columns := []column{{"mu*", f.MuStar, view.Estimate, effect}, {"mu", f.Mu, view.Estimate, effect}, {"sigma", f.Sigma, view.Estimate, effect}}
	if !f.Averaged { // The deviations over replicates take its room.
		columns = append(columns, column{"interval of mu*", f.MuStar, view.Interval, effect})
	}
	s.measures(f, list, columns...)
	s.indented(2, "An effect is the change in "+f.Output+" per whole range of an input. A large sigma means curvature or interaction.")
}

func (s *Screen) ks(f *view.Finding, list view.Shortlist) {
	s.measures(f, list, shares("distance", f.Statistic), column{"p-value", f.PValue, view.InText, view.PValue})
	labelled := slices.DeleteFunc(slices.Clone(list.Shown), func(input string) bool { return f.Test[input] != "chi_square" })
	s.indented(2, "Kolmogorov-Smirnov test of each input, inside the filter against outside."+
		when(len(labelled) > 0, " For the labels of "+commas(labelled...)+": total variation and a chi-square test."))
}

// shifts writes PAWN or delta indices.
func (s *Screen) shifts(f *view.Finding, list view.Shortlist) {
	s.measures(f, list, shares(f.Method, f.Index), intervals(f.Index, !f.Averaged), shares("noise floor", f.NoiseFloor), column{"p-value", f.PValue, view.InText, view.PValue})
	s.indented(2, "The "+f.IndexTitle+" is how far an input shifts the distribution of "+f.Output+", from 0 to 1. Below its noise floor an input may be idle.")
}

func (s *Screen) regression(f *view.Finding, list view.Shortlist) {
	prcc := tabulate("input", list.Shown, shares("PRCC", f.PRCC), intervals(f.PRCC, true), column{"p-value", f.PValue, view.InText, view.PValue}).withBars(f.Index, 1)
	s.ranking(view.Shortlist{}, prcc)
	s.gap()
	s.ranking(list, tabulate("input", list.Shown, shares("SRC", f.SRC), intervals(f.SRC, true)))
	s.indented(2, "PRCC is an input's rank correlation with "+f.Output+", the others allowed for. SRC is the slope, in standard deviations of both.")
}

// hsic writes a table for each form.
func (s *Screen) hsic(f *view.Finding, full bool) {
	for i, form := range f.HSICForms() {
		list, fullBar := f.Shortlist(full), f.FullScale()
		if i > 0 {
			list, fullBar = view.ShortlistShares(full, form.Index), 1
			s.gap()
		}
		columns := []column{{form.Title, form.Index, view.Estimate, form.Format}, {"interval", form.Index, view.Interval, form.Format}, {"p-value", form.PValue, view.InText, view.PValue}}
		if full && !f.Averaged {
			columns = append(columns, column{"raw", form.Raw, view.Estimate, view.Brief})
		}
		s.ranking(list, tabulate("input", list.Shown, columns...).withBars(form.Index, fullBar))
		s.indented(2, "The "+form.Title+" R²-HSIC is "+form.Reading+".")
	}
}

// activity writes the scores and eigenvalues of an indices stage or a subspace.
func (s *Screen) activity(scores, eigenvalues result.Numbers, full bool) {
	const mostEigenvalues = 6
	list := view.ShortlistShares(full, scores)
	s.ranking(list, tabulate("input", list.Shown, shares("activity", scores)).withBars(scores, 1))
	var texts []string
	for _, n := range eigenvalues {
		texts = append(texts, view.Estimate(n, view.Share))
	}
	if rest := len(texts) - mostEigenvalues; rest > 0 && !full {
		texts = append(texts[:mostEigenvalues], "and "+view.Thousands(rest)+" more")
	}
	if texts != nil {
		s.flow(span{faint, "  eigenvalues, as shares: "}, commas(texts...), 4)
	}
}

// interactions writes the largest indices of two or more inputs together.
func (s *Screen) interactions(f *view.Finding, full bool) {
	const most = 3
	var texts []string
	for i, n := range view.Interactions(slices.Concat(f.Second, f.Higher)) {
		if i < most || full {
			texts = append(texts, view.SetName(n.Name)+" "+view.Estimate(n, view.Share)+when(n.HasInterval && !f.Averaged, " "+view.Interval(n, view.Share)))
		}
	}
	if texts != nil {
		s.flow(span{faint, "  largest interactions: "}, commas(texts...), 4)
	}
}

// groups writes the indices of groups of inputs, if the result has them.
func (s *Screen) groups(f *view.Finding, full bool) {
	list := view.ShortlistShares(full, f.Groups.Total, f.Groups.First)
	t := tabulate("group", list.Shown, shares("first", f.Groups.First), shares("total", f.Groups.Total), intervals(f.Groups.Total, true))
	if f.Spec.Scale != result.Signed { // A moment's index has no natural full bar.
		t.withBars(f.Groups.Total, 1)
	}
	s.ranking(view.Shortlist{}, t)
	if len(list.Omitted) > 0 {
		s.line(span{faint, "  " + view.Count(len(list.Omitted), "more group") + "; tailwise show lists them."})
	}
}

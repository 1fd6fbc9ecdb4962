package terminal

import (
	"slices"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages/result"
)

// overview writes what each region stands for, and then the totals side by side.
func (s *Screen) overview(study *hclspec.Study, regions []*view.Finding) {
	s.gap()
	s.heading(titled(study, regions[0].Output), "total Sobol' indices")
	for _, f := range regions {
		inside := f.PercentInside()
		s.flow(span{faint, "  " + f.Address + ": "},
			commas(f.Over(false), fact("mean %s", f.Mean, view.General), when(inside != "", inside+" of its points inside the tail")), 4)
	}
	s.gap()
	totals := view.Each(regions, view.Totals)
	s.sideBySide("input", regions, totals)
	if groups := view.Each(regions, view.GroupTotals); groups[0] != nil {
		s.sideBySide("group", regions, groups)
	}
	legend := "± covers the 95% interval."
	if regions[0].Averaged {
		legend = "± is the standard deviation over replicates."
	}
	if slices.ContainsFunc(slices.Concat(totals...), func(n result.Number) bool { return view.Share(n.Value)[0] == '-' }) {
		legend += " " + view.CanBeNegative
	}
	s.gap()
	s.indented(2, legend+" For first-order indices and interactions: "+unbroken("tailwise show "+regions[len(regions)-1].Address))
}

func (s *Screen) sideBySide(noun string, regions []*view.Finding, totals []result.Numbers) {
	list := view.ShortlistShares(false, totals...)
	var columns []column
	var lengths [][]float64
	for i, f := range regions {
		columns = append(columns, column{f.RegionName(), totals[i], view.WithMargin, view.Share})
		lengths = append(lengths, tabulate(noun, list.Shown).withBars(totals[i], 1).bars)
	}
	s.barredTable(tabulate(noun, list.Shown, columns...), lengths)
	s.ranking(list)
}

// profile ranks the inputs by their total in the deepest tail. Columns that do not
// fit the screen go on in a further table.
func (s *Screen) profile(study *hclspec.Study, p view.Profile) {
	deepest := p.Depths[len(p.Depths)-1]
	s.gap()
	s.heading(p.Address, titled(study, deepest.Output), "totals on the way into the "+p.Side+" tail"+view.OfOther(deepest.TailOf))
	list := view.ShortlistShares(false, append([]result.Numbers{deepest.Total}, view.Each(p.Depths, view.Totals)...)...)
	var columns []column
	for _, f := range p.Depths {
		title := "all"
		if f.Fraction.Defined() {
			title = view.Percent(f.Fraction.Value)
		}
		columns = append(columns, column{title, f.Total, compact, view.Share})
	}
	for len(columns) > 0 {
		n := len(columns)
		for n > 1 && !tabulate("input", list.Shown, columns[:n]...).fits(2) {
			n--
		}
		s.table(2, tabulate("input", list.Shown, columns[:n]...))
		columns = columns[n:]
	}
	s.ranking(list)
}

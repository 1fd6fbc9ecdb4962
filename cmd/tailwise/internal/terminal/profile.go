package terminal

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
)

// step returns the last part of the address of a shorthand's stage, such as "top_0.2".
func step(r engine.StageResult) string {
	_, name, _ := strings.Cut(r.Shorthand, ".")
	return strings.TrimPrefix(r.Address, r.Kind+"."+name+".")
}

// inProfile reports whether a result is there only as a column of a profile.
func inProfile(r engine.StageResult) bool {
	return r.Shorthand != "" && r.Kind == "indices" && (strings.HasPrefix(step(r), "bottom_") || strings.HasPrefix(step(r), "top_"))
}

// A depth is the indices over one fraction of the outputs; 1 is the whole range.
type depth struct {
	fraction float64
	result   stages.Result
}

// profiles writes a table for each side of each shorthand that has a profile.
func (s *Screen) profiles(study *hclspec.Study, results []engine.StageResult) {
	written := map[string]bool{}
	for _, r := range results {
		if !inProfile(r) {
			continue
		}
		side, _, _ := strings.Cut(step(r), "_")
		address := strings.TrimSuffix(r.Address, step(r)) + side + "_*"
		if written[address] {
			continue
		}
		written[address] = true
		for _, output := range r.Result.Keys() {
			f := finding{address: address, output: output, unit: outputUnit(study, output)}
			s.gap()
			s.heading(f, "totals on the way into the "+side+" tail")
			s.profile(depths(results, r.Shorthand, side, output))
		}
	}
}

// depths gathers the indices of one side, from the whole range into the tail.
func depths(results []engine.StageResult, shorthand, side, output string) (all []depth) {
	for _, r := range results {
		if r.Shorthand != shorthand || r.Kind != "indices" {
			continue
		}
		result := r.Result.Get(output)
		if fraction, ok := result.Get("fraction").Float(); ok && strings.HasPrefix(step(r), side) {
			all = append(all, depth{rounded(fraction), result})
		} else if step(r) == "global" {
			all = append(all, depth{1, result})
		}
	}
	slices.SortStableFunc(all, func(a, b depth) int { return cmp.Compare(b.fraction, a.fraction) })
	return slices.CompactFunc(all, func(a, b depth) bool { return a.fraction == b.fraction })
}

// profile ranks the inputs by their total in the deepest tail. Columns that do not
// fit the screen go on in a further table.
func (s *Screen) profile(all []depth) {
	if len(all) == 0 {
		return
	}
	rows, _ := byTotal(all[len(all)-1].result)
	for i, row := range rows {
		for _, d := range all {
			total, _ := d.result.Get("total", row.name).Float()
			rows[i].size = max(rows[i].size, math.Abs(total))
		}
	}
	shown, folded := fold(rows, negligibleIndex, false)
	for len(all) > 0 {
		n := len(all)
		for n > 1 && !profileTable(shown, all[:n]).fits(2) {
			n--
		}
		s.table(2, profileTable(shown, all[:n]))
		all = all[n:]
	}
	s.folded(folded, "below "+general(negligibleIndex))
}

func profileTable(inputs []ranked, all []depth) *table {
	t := &table{header: []string{"input"}}
	for _, d := range all {
		title := general(100*d.fraction) + "%"
		if d.fraction == 1 {
			title = "all"
		}
		t.header = append(t.header, title)
	}
	for _, input := range inputs {
		row := []string{input.name}
		for _, d := range all {
			row = append(row, column{path: []string{"total", input.name}, format: share}.cell(d.result))
		}
		t.add(row...)
	}
	return t
}

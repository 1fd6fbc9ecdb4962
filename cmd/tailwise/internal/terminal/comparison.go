package terminal

import (
	"math"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
)

// manyInstances is the number of a block's instances past which run prints a row for each.
const manyInstances = 4

// comparison is the instances of one block whose results can share a table.
type comparison struct {
	heading finding
	about   string
	keys    []string
	results []stages.Result
}

// column is one number of each result in a comparison.
type column struct {
	title  string
	path   []string
	format func(float64) string
}

// comparedColumns holds the kinds that have a compact table. Each returns
// ever narrower choices of columns.
var comparedColumns = map[string]func(*comparison) [][]column{
	"fit":     fitColumns,
	"indices": indexColumns,
}

// splitAddress splits KIND.NAME.KEY before the key, which may hold points itself.
func splitAddress(address string) (block, key string) {
	parts := strings.SplitN(address, ".", 3)
	if len(parts) < 3 {
		return address, ""
	}
	return parts[0] + "." + parts[1], parts[2]
}

// comparedBlocks returns the results of each block that is to be a table.
func comparedBlocks(results []engine.StageResult) map[string][]engine.StageResult {
	blocks := map[string][]engine.StageResult{}
	for _, r := range results {
		if block, _ := splitAddress(r.Address); comparedColumns[r.Kind] != nil && r.Shorthand == "" {
			blocks[block] = append(blocks[block], r)
		}
	}
	for block, instances := range blocks {
		if len(instances) <= manyInstances {
			delete(blocks, block)
		}
	}
	return blocks
}

// compare writes a table for each output, method and law among a block's instances.
func (s *Screen) compare(study *hclspec.Study, instances []engine.StageResult) {
	var tables []*comparison
	for _, r := range instances {
		block, key := splitAddress(r.Address)
		for _, output := range r.Result.Keys() {
			result := r.Result.Get(output)
			about := indicesInWords(result)
			i := slices.IndexFunc(tables, func(c *comparison) bool { return c.heading.output == output && c.about == about })
			if i < 0 {
				heading := finding{address: block, output: output, unit: outputUnit(study, output)}
				i, tables = len(tables), append(tables, &comparison{heading: heading, about: about})
			}
			tables[i].keys, tables[i].results = append(tables[i].keys, key), append(tables[i].results, result)
		}
	}
	for _, c := range tables {
		s.gap()
		s.heading(c.heading, c.about)
		s.table(2, c.widest(comparedColumns[instances[0].Kind](c)))
	}
	s.gap()
}

// indicesInWords says which indices a table holds, or is "" for other results.
func indicesInWords(result stages.Result) string {
	method, ok := result.Get("method").Text()
	switch {
	case !ok:
		return ""
	case method == "sobol":
		method = "total indices"
	case method == "activity":
		method = "activity scores"
	case method == "shapley":
		method = "Shapley effects"
	case method == "morris":
		method = "Morris mu*"
	case method == "ks":
		method = "distances of"
	default:
		method = "total " + method + " indices"
	}
	return strings.TrimSpace(method + " " + lawInWords(result))
}

// widest tabulates the first choice that fits the screen, or else the last.
func (c *comparison) widest(choices [][]column) (t *table) {
	for _, choice := range choices {
		t = &table{header: []string{"instance"}}
		for _, col := range choice {
			t.header = append(t.header, col.title)
		}
		for i, result := range c.results {
			row := []string{c.keys[i]}
			for _, col := range choice {
				row = append(row, col.cell(result))
			}
			t.add(row...)
		}
		if t.fits(2) {
			break
		}
	}
	return t
}

func (col column) cell(result stages.Result) string {
	last := len(col.path) - 1
	if !has(result.Get(col.path[:last]...), col.path[last]) {
		return "-"
	}
	// A count that never varies needs no deviation.
	return strings.TrimSuffix(strings.Replace(estimate(result, col.format, col.path...), " ± ", "±", 1), "±0")
}

func fitColumns(c *comparison) [][]column {
	tenths := func(v float64) string { return strings.TrimSuffix(fixed(v, 1), ".0") }
	q2 := func(v float64) string {
		if math.Abs(v) > 10 {
			return general(v)
		}
		return fixed(v, 5)
	}
	choices := [][]column{slices.DeleteFunc([]column{
		{"dimension", []string{"dimension"}, tenths},
		{"degree", []string{"degree"}, tenths},
		{"terms", []string{"terms"}, tenths},
		{"runs", []string{"runs"}, tenths},
		{"Q²", []string{"q2"}, q2},
		{"held-out Q²", []string{"validate", "q2"}, q2},
	}, func(col column) bool {
		return !slices.ContainsFunc(c.results, func(r stages.Result) bool { return has(r, col.path[0]) })
	})}
	for _, spare := range []string{"dimension", "terms", "degree", "runs"} {
		narrower := slices.Clone(choices[len(choices)-1])
		choices = append(choices, slices.DeleteFunc(narrower, func(col column) bool { return col.title == spare }))
	}
	return choices
}

// indexColumns gives up the lesser inputs first, then the interactions.
func indexColumns(c *comparison) (choices [][]column) {
	const mostInputs, keptInputs, mostSets = 10, 3, 2
	inputs := c.leading(0, mostInputs, "total", "scores", "shapley", "statistic", "mu_star")
	sets := c.leading(negligibleIndex, mostSets, "second", "higher")
	for {
		choices = append(choices, slices.Concat(inputs, sets))
		switch {
		case len(sets) > 0 && len(inputs) <= keptInputs:
			sets = sets[:len(sets)-1]
		case len(inputs) > 1:
			inputs = inputs[:len(inputs)-1]
		default:
			return choices
		}
	}
}

// leading returns a column for each of the largest indices under the keys. It
// ranks by median size, so that a few bad fits do not choose the columns.
func (c *comparison) leading(least float64, most int, keys ...string) (picked []column) {
	var rows []ranked
	sizes, under := map[string][]float64{}, map[string]string{}
	for _, result := range c.results {
		for _, key := range keys {
			values := result.Get(key).Items()
			for i, name := range result.Get(key).Keys() {
				if under[name] == "" {
					rows, under[name] = append(rows, ranked{name: name}), key
				}
				if v, ok := values[i].Float(); ok {
					sizes[name] = append(sizes[name], rounded(math.Abs(v)))
				}
			}
		}
	}
	for i, row := range rows {
		if all := slices.Sorted(slices.Values(sizes[row.name])); len(all) > 0 {
			rows[i].size = all[len(all)/2]
		}
	}
	for _, row := range rank(rows)[:min(len(rows), most)] {
		if row.size >= least {
			format := share
			if under[row.name] == "mu_star" {
				format = brief
			}
			picked = append(picked, column{strings.ReplaceAll(row.name, ",", " × "), []string{under[row.name], row.name}, format})
		}
	}
	return picked
}

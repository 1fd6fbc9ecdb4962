package terminal

import (
	"slices"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/numeral"
	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
)

// finding is the result of one stage for one output.
type finding struct {
	address, output, unit string
	result                stages.Result
	// full asks for every input and interaction, however small.
	full bool
}

// layouts holds the kinds that have a layout of their own. Each returns the
// keys that it dealt with, and the rest are written generically; nil means that
// it does not know this shape of result, and wrote nothing.
var layouts = map[string]func(*Screen, finding) (done []string){
	"table":    (*Screen).dataTable,
	"fit":      (*Screen).fit,
	"subspace": (*Screen).subspace,
	"filter":   (*Screen).filter,
	"indices":  (*Screen).indices,
}

// Results writes the results of a run. Indices, being the answer, come last, and
// overviews last of all. The results of auxiliary stages are left out.
func (s *Screen) Results(study *hclspec.Study, results []engine.StageResult) {
	defer s.buffer()()
	results = slices.DeleteFunc(slices.Clone(results), func(r engine.StageResult) bool { return r.Auxiliary })
	compared := comparedBlocks(results)
	tables := overviews(study, slices.DeleteFunc(slices.Clone(results), func(r engine.StageResult) bool {
		block, _ := splitAddress(r.Address)
		return compared[block] != nil
	}))
	var detailed []stages.Result
	for _, answer := range []bool{false, true} {
		for _, r := range results {
			block, _ := splitAddress(r.Address)
			switch instances := compared[block]; {
			case (r.Kind == "indices") != answer, inProfile(r):
			case instances == nil:
				for _, output := range r.Result.Keys() {
					if !slices.ContainsFunc(tables, func(o overview) bool { return o.holds(r.Address, output) }) {
						s.result(study, r, output, false)
						detailed = append(detailed, r.Result.Get(output))
					}
				}
			case instances[0].Address == r.Address:
				detailed = append(detailed, r.Result.Items()...)
				s.compare(study, instances)
			}
		}
	}
	s.profiles(study, results)
	s.notes(study, dependenceNote(detailed), len(compared) > 0)
	for _, o := range tables {
		s.overview(o)
	}
	if s.device.Live {
		s.gap()
	}
}

// notes says how to read the tables above it.
func (s *Screen) notes(study *hclspec.Study, dependence string, abridged bool) {
	var notes []string
	if dependence != "" {
		notes = append(notes, dependence)
	}
	if s.written && study.Replicates > 1 {
		notes = append(notes, "Numbers are the mean ± standard deviation of "+numeral.Count(study.Replicates, "replicate")+".")
	}
	if abridged {
		notes = append(notes, "Tables of instances are abridged; tailwise show ADDRESS gives one in full.")
	}
	if notes != nil {
		s.gap()
	}
	for _, note := range notes {
		s.Paragraph(note)
	}
}

// dependenceNote says how to read Sobol' indices of dependent inputs, if there are any.
func dependenceNote(results []stages.Result) (note string) {
	const consequence = "an index can be negative, and a first-order index can exceed the total."
	for _, output := range results {
		switch {
		case !has(output, "structural"):
		case has(output, "side"):
			note = "In a tail the inputs depend on each other, so " + consequence
		default:
			return "Where the inputs depend on each other, " + consequence
		}
	}
	return note
}

func (s *Screen) result(study *hclspec.Study, r engine.StageResult, output string, full bool) {
	f := finding{r.Address, output, outputUnit(study, output), r.Result.Get(output), full}
	var done []string
	if layout, ok := layouts[r.Kind]; ok {
		done = layout(s, f)
	}
	if done == nil {
		s.gap()
		s.heading(f, "")
	}
	if f.result.Keys() == nil {
		s.tree(2, f.result)
		return
	}
	s.fields(2, f.result, slices.DeleteFunc(f.result.Keys(), func(key string) bool {
		return slices.Contains(done, key)
	}))
}

// heading writes "address: output (unit), text".
func (s *Screen) heading(f finding, text string) {
	subject := f.output
	if f.unit != "" {
		subject += " (" + f.unit + ")"
	}
	if text != "" {
		subject += ", " + text
	}
	s.flow(span{bold, f.address + ": "}, subject, 2)
}

// outputUnit is the unit of the outputs of that name, if they agree on one.
func outputUnit(study *hclspec.Study, name string) string {
	unit, found := "", false
	for _, output := range study.Outputs {
		if output.Name != name {
			continue
		}
		if found && output.Unit != unit {
			return ""
		}
		unit, found = output.Unit, true
	}
	return unit
}

// has reports whether a result has the key, even with a null value.
func has(result stages.Result, key string) bool { return slices.Contains(result.Keys(), key) }

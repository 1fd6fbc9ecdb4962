package terminal

import (
	"slices"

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

// Results writes the results of a run. Indices, being the answer, come last.
// Those of auxiliary stages are left out.
func (s *Screen) Results(study *hclspec.Study, results []engine.StageResult) {
	defer s.buffer()()
	results = slices.DeleteFunc(slices.Clone(results), func(r engine.StageResult) bool { return r.Auxiliary })
	compared := comparedBlocks(results)
	for _, answer := range []bool{false, true} {
		for _, r := range results {
			block, _ := splitAddress(r.Address)
			switch instances := compared[block]; {
			case (r.Kind == "indices") != answer, inProfile(r):
			case instances == nil:
				s.result(study, r, false)
			case instances[0].Address == r.Address:
				s.compare(study, instances)
			}
		}
	}
	s.profiles(study, results)
	var notes []string
	if note := dependenceNote(results); note != "" {
		notes = append(notes, note)
	}
	if s.written && study.Replicates > 1 {
		notes = append(notes, "Numbers are the mean ± standard deviation of "+count(study.Replicates, "replicate")+".")
	}
	if len(compared) > 0 {
		notes = append(notes, "Tables of instances are abridged; tailwise show ADDRESS gives one in full.")
	}
	if notes != nil {
		s.gap()
	}
	for _, note := range notes {
		s.Paragraph(note)
	}
	if s.device.Live {
		s.gap()
	}
}

// dependenceNote says how to read Sobol' indices of dependent inputs, if there are any.
func dependenceNote(results []engine.StageResult) (note string) {
	const consequence = "an index can be negative, and a first-order index can exceed the total."
	for _, r := range results {
		for _, output := range r.Result.Items() {
			switch {
			case !has(output, "structural"):
			case has(output, "side"):
				note = "In a tail the inputs depend on each other, so " + consequence
			default:
				return "Where the inputs depend on each other, " + consequence
			}
		}
	}
	return note
}

func (s *Screen) result(study *hclspec.Study, r engine.StageResult, full bool) {
	for _, output := range r.Result.Keys() {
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
			continue
		}
		s.fields(2, f.result, slices.DeleteFunc(f.result.Keys(), func(key string) bool {
			return slices.Contains(done, key)
		}))
	}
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

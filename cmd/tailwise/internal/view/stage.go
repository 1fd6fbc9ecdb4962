// Package view decides what a run found: its regions, the order of the inputs,
// their ties, and the words and digits for all of these. The terminal and the
// report lay it out.
package view

import (
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/stages/result"
)

// A Stage is a node of a run's graph. Its Result is null if it has none.
type Stage struct {
	engine.StageResult
	Upstream []*Stage
	// Outcome is that of replicate 0.
	Outcome engine.Outcome
	// Study, if set, gives the units.
	Study *hclspec.Study
	// indices are some that were taken over this stage, if it is a filter. They say what it was asked to keep.
	indices Subject
	// warned has the outputs that a warning concerns, of this stage or of any that it rests on. "" stands for all.
	warned map[string]bool
}

// Stages returns the graph of a recorded run, dependencies first.
func Stages(past *engine.Past) (all []*Stage) {
	named := map[string]*Stage{}
	for _, n := range past.Record.Start.Graph {
		s := &Stage{StageResult: engine.StageResult{Address: n.Address, Kind: n.Kind, Shorthand: n.Shorthand, Auxiliary: n.Auxiliary}, Study: past.Study, warned: map[string]bool{}}
		for _, address := range n.Upstream {
			if up := named[address]; up != nil {
				s.Upstream = append(s.Upstream, up)
			}
		}
		named[n.Address], all = s, append(all, s)
	}
	var outputs []string
	for _, r := range past.Report.Results {
		named[r.Address].Result, outputs = r.Result, append(outputs, r.Result.Keys()...)
	}
	for _, output := range past.Study.Outputs {
		outputs = append(outputs, output.Name)
	}
	for _, outcome := range past.Report.Stages {
		if s := named[outcome.Address]; s != nil {
			for _, warning := range outcome.Warnings {
				s.warned[concerned(warning, outputs)] = true
			}
			if outcome.Replicate == 0 {
				s.Outcome = outcome
			}
		}
	}
	for _, s := range all {
		s.inheritWarnings()
		for _, subject := range slices.Backward(s.Subjects()) {
			if filter := subject.Nearest("filter"); s.Kind == "indices" && filter != nil {
				filter.indices = subject
			}
		}
	}
	return all
}

// concerned returns the output that a warning is of, or "".
func concerned(warning string, outputs []string) string {
	if i := slices.IndexFunc(outputs, func(output string) bool { return stages.Concerns(warning, output) }); i >= 0 {
		return outputs[i]
	}
	return ""
}

// inheritWarnings takes on those of the stages upstream.
func (s *Stage) inheritWarnings() {
	tails := s.Refers("over")
	for _, up := range s.Upstream {
		if len(tails) > 1 && slices.Contains(tails, up) {
			of, _ := up.Nearest("filter").Filter()
			s.warned[of] = s.warned[of] || up.warned[""] || up.warned[of]
			continue
		}
		for output, warned := range up.warned {
			s.warned[output] = s.warned[output] || warned
		}
		// Whatever is taken over a tail rests on the output that it was cut from.
		if of, _ := up.Filter(); up.Kind == "filter" && up.warned[of] {
			s.warned[""] = true
		}
	}
}

// Refers returns the stages that an attribute names.
func (s *Stage) Refers(attribute string) (found []*Stage) {
	for _, edge := range s.Outcome.Edges {
		if i := slices.IndexFunc(s.Upstream, func(up *Stage) bool { return up.Address == edge.Address }); i >= 0 && edge.Attribute == attribute {
			found = append(found, s.Upstream[i])
		}
	}
	return found
}

// Parent returns the stage that gives s the distribution of its inputs, or nil.
func (s *Stage) Parent() *Stage {
	if found := append(s.Refers("over"), s.Refers("from")...); len(found) > 0 {
		return found[0]
	}
	return nil
}

// Nearest returns the first stage of a kind among s, its parent, and so on, or nil.
func (s *Stage) Nearest(kind string) *Stage {
	for s != nil && s.Kind != kind {
		s = s.Parent()
	}
	return s
}

// UpstreamFit returns the fit that s reads directly, or nil.
func (s *Stage) UpstreamFit() *Stage {
	if i := slices.IndexFunc(s.Upstream, func(up *Stage) bool { return up.Kind == "fit" }); i >= 0 {
		return s.Upstream[i]
	}
	return nil
}

// Split divides KIND.NAME.KEY before the key, which may hold points itself.
func (s *Stage) Split() (block, key string) {
	parts := strings.SplitN(s.Address, ".", 3)
	if len(parts) < 3 {
		return s.Address, ""
	}
	return parts[0] + "." + parts[1], parts[2]
}

// Label is the address without the kind.
func (s *Stage) Label() string { return strings.TrimPrefix(s.Address, s.Kind+".") }

// Filter returns what a filter stage kept, and by which output. That is "" if it has no result.
func (s *Stage) Filter() (output string, kept *result.Filter) {
	if s == nil {
		s = &Stage{}
	}
	output = append(s.Result.Keys(), "")[0]
	return output, result.Decode[result.Filter](s.Result.Get(output))
}

// A Subject is one stage's result for one output.
type Subject struct {
	*Stage
	Output string
}

// Subjects returns one for each output in the stage's result.
func (s *Stage) Subjects() (all []Subject) {
	for _, output := range s.Result.Keys() {
		all = append(all, Subject{s, output})
	}
	return all
}

// Warned reports whether the stage, or any that it rests on, has a warning that concerns the output.
func (s Subject) Warned() bool { return s.warned[""] || s.warned[s.Output] }

// Nearest is [Stage.Nearest], by way of the output's own tail where the stage is over one for each output.
func (s Subject) Nearest(kind string) *Stage {
	if tails := s.Refers("over"); len(tails) > 1 && s.Kind != kind {
		for _, tail := range tails {
			if of, _ := tail.Nearest("filter").Filter(); of == s.Output {
				return tail.Nearest(kind)
			}
		}
		return nil
	}
	return s.Stage.Nearest(kind)
}

// Raw returns the result as it is stored, for [result.Decode].
func (s Subject) Raw() stages.Result { return s.Result.Get(s.Output) }

// Fit decodes the result of a fit stage.
func (s Subject) Fit() *result.Fit { return result.Decode[result.Fit](s.Raw()) }

// Unit is [Unit] in the stage's study.
func (s *Stage) Unit(name string) string {
	if s.Study == nil {
		return ""
	}
	return Unit(s.Study, name)
}

// Unit is that of the input of that name, or of the outputs if they agree on one.
func Unit(study *hclspec.Study, name string) string {
	var units []string
	for _, input := range study.Inputs {
		if input.Name == name {
			return input.Unit
		}
	}
	for _, output := range study.Outputs {
		if output.Name == name {
			units = append(units, output.Unit)
		}
	}
	if units = slices.Compact(units); len(units) != 1 {
		return ""
	}
	return units[0]
}

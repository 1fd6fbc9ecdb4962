package stage

import (
	"context"
	"reflect"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
)

// A ByOutput is an attribute that takes one value for all outputs, or a map of values by output.
type ByOutput[T float64 | string] struct {
	All  *T
	Each map[string]T
}

// Decode implements decoder. A map leaves All as the default for the outputs that it lacks.
func (b *ByOutput[T]) Decode(c *Checker, a Attribute, s Setting) {
	values, isMap := s.(Map)
	if !isMap {
		c.decodeInto(reflect.ValueOf(&b.All).Elem(), a, s)
		return
	}
	b.Each = map[string]T{}
	for _, output := range SortedKeys(values) {
		var value T
		c.decodeInto(reflect.ValueOf(&value).Elem(), a, values[output])
		b.Each[output] = value
	}
}

// KeyLines implements keyer.
func (b ByOutput[T]) KeyLines() []KeyLine {
	lines := fieldLines("", reflect.ValueOf(b.All))
	for _, output := range SortedKeys(b.Each) {
		lines = append(lines, fieldLines(output, reflect.ValueOf(b.Each[output]))...)
	}
	return lines
}

// Of returns the value for an output, or nil.
func (b ByOutput[T]) Of(output string) *T {
	if value, given := b.Each[output]; given {
		return &value
	}
	return b.All
}

// Check refuses a value for what is none of the outputs.
func (b ByOutput[T]) Check(c *Checker, attribute string, outputs []string) {
	for _, name := range SortedKeys(b.Each) {
		c.needAmong(attribute, "This block", outputs, name)
	}
}

// CheckLimit is [ByOutput.Check] for a limit, which has the unit of one output.
func CheckLimit(c *Checker, attribute string, limit ByOutput[float64], outputs []string) {
	if limit.Check(c, attribute, outputs); limit.All != nil && len(outputs) > 1 {
		c.Refuse(attribute, "Which output?", "This block has the outputs %s. Say whose limit this is, as in %s = { %s = %s }.",
			phrase.Series(outputs, "and"), attribute, outputs[0], phrase.Exact(*limit.All))
	}
}

// ChooseOutputs checks an output attribute against the outputs of some owner, which it defaults to, and sorts it.
func (c *Checker) ChooseOutputs(chosen *[]string, owner string, outputs []string) {
	if *chosen == nil {
		*chosen = outputs
	}
	*chosen = slices.Compact(slices.Sorted(slices.Values(*chosen)))
	for _, name := range *chosen {
		c.needAmong("output", owner, outputs, name)
	}
}

// Concerns reports whether a warning is of one output, which its first word then names.
func Concerns(warning, output string) bool {
	return strings.HasPrefix(warning, output+":") || strings.HasPrefix(warning, output+" ")
}

// EachOutput does the work of each output, several at a time, on a job of its own. A warning that
// only some of them give is made to begin with the output's name, so that it marks no other.
func (j *Job) EachOutput(ctx context.Context, outputs []string, work func(j *Job, k int) error) error {
	jobs := make([]*Job, len(outputs))
	err := parallel.Try(ctx, len(outputs), func(k int) error {
		jobs[k] = &Job{Env: j.Env, inherited: slices.Concat(j.inherited, j.caveats, j.reminders)}
		return work(jobs[k], k)
	})
	if err != nil {
		return err
	}
	for k, own := range jobs {
		marked := func(text string) string {
			if Concerns(text, outputs[k]) || !slices.ContainsFunc(jobs, func(other *Job) bool { return !slices.Contains(other.warnings, text) }) {
				return text
			}
			return outputs[k] + ": " + text
		}
		for _, text := range own.warnings {
			j.Warn("%s", marked(text))
		}
		for _, text := range own.caveats {
			j.caveats = append(j.caveats, marked(text))
		}
	}
	return nil
}

// inherit gathers the caveats of the stages upstream. Where those are tails of several outputs,
// what only some of them have is marked as of its output.
func (j *Job) inherit(upstream []*Stage) {
	tails := slices.DeleteFunc(slices.Clone(upstream), func(up *Stage) bool { return up.shape.TailOf == "" })
	for _, up := range upstream {
		for _, text := range j.Read(up).Caveats {
			lacks := func(other *Stage) bool {
				return other.shape.TailOf != up.shape.TailOf && !slices.Contains(j.Read(other).Caveats, text)
			}
			if of := up.shape.TailOf; of != "" && !Concerns(text, of) && slices.ContainsFunc(tails, lacks) {
				text = of + ": " + text
			}
			j.inherited = append(j.inherited, text)
		}
	}
}

package terminal

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages"
)

// seriesOf returns the output that a name such as "level[minute=3]" is a step of, or "".
func seriesOf(name string) string {
	if output, _, ok := strings.Cut(name, "["); ok && strings.HasSuffix(name, "]") {
		return output
	}
	return ""
}

// byOutput splits items into those of each output: one for a number, and all the steps of a series.
func byOutput[T any](items []T, name func(T) string) (groups [][]T) {
	for len(items) > 0 {
		n, output := 1, seriesOf(name(items[0]))
		for output != "" && n < len(items) && seriesOf(name(items[n])) == output {
			n++
		}
		groups, items = append(groups, items[:n]), items[n:]
	}
	return groups
}

// fewSteps keeps five evenly spaced steps of each series, and counts the steps that it leaves out.
func fewSteps[T any](items []T, name func(T) string) (kept []T, left int) {
	const most = 5
	for _, steps := range byOutput(items, name) {
		n := min(len(steps), most)
		for i := range n {
			kept = append(kept, steps[i*(len(steps)-1)/max(1, n-1)])
		}
	}
	return kept, len(items) - len(kept)
}

func valueName(v stages.NamedValue) string { return v.Name }

// changes has a line for each number of a run that was repeated, and one for each series.
func changes(c stages.Comparison) (lines []string) {
	now := map[string]float64{}
	for _, v := range c.Is {
		now[v.Name] = v.Value
	}
	for _, steps := range byOutput(c.Was, valueName) {
		lines = append(lines, largestChange(steps, now))
		for _, v := range steps {
			delete(now, v.Name)
		}
	}
	added := slices.DeleteFunc(slices.Clone(c.Is), func(v stages.NamedValue) bool { _, ok := now[v.Name]; return !ok })
	for _, steps := range byOutput(added, valueName) {
		text := fmt.Sprintf("%s had no value, and is now %v", steps[0].Name, steps[0].Value)
		if len(steps) > 1 {
			text = fmt.Sprintf("%s had no value, and now has %d steps", seriesOf(steps[0].Name), len(steps))
		}
		lines = append(lines, text)
	}
	return lines
}

// largestChange describes the step of one output that moved most. A lost value counts as the largest move.
func largestChange(steps []stages.NamedValue, now map[string]float64) string {
	was, largest, moved := steps[0], 0.0, 0
	for _, v := range steps {
		move := math.Inf(1)
		if is, ok := now[v.Name]; ok {
			move = math.Abs(is - v.Value)
		}
		if move > largest {
			was, largest = v, move
		}
		if move != 0 {
			moved++
		}
	}
	text := fmt.Sprintf("%s was %v, and now has no value", was.Name, was.Value)
	if is, ok := now[was.Name]; ok {
		text = fmt.Sprintf("%s was %v, and is now %v", was.Name, was.Value, is)
	}
	switch {
	case len(steps) == 1 && moved == 0:
		return fmt.Sprintf("%s is still %v", was.Name, was.Value)
	case len(steps) == 1:
		return text
	case moved == 0:
		return fmt.Sprintf("%s is the same at all %d steps", seriesOf(was.Name), len(steps))
	}
	return fmt.Sprintf("%s differs at %d of %d steps. At most: %s", seriesOf(was.Name), moved, len(steps), text)
}

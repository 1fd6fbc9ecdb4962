package terminal

import (
	"fmt"
	"regexp"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
)

// repeated is something said of one stage, in one or more replicates.
type repeated struct {
	first engine.Outcome
	text  string
	times int
	runs  int // new model runs, in all
	// varies means that other replicates gave other figures.
	varies bool
}

// gather collects what say says of each outcome, in order of first appearance.
// Texts of a stage count as one if same maps them to one string.
func gather(outcomes []engine.Outcome, say func(engine.Outcome) []string, same func(string) string) []*repeated {
	var all []*repeated
	type identity struct {
		address, text string
		nth           int // keeps like texts of one replicate apart
	}
	seen := map[identity]*repeated{}
	for _, outcome := range outcomes {
		said := map[string]int{}
		for _, text := range say(outcome) {
			id := identity{outcome.Address, same(text), said[same(text)]}
			said[id.text]++
			if seen[id] == nil {
				seen[id] = &repeated{first: outcome, text: text}
				all = append(all, seen[id])
			}
			seen[id].times++
			seen[id].runs += outcome.ModelRuns.New
			seen[id].varies = seen[id].varies || text != seen[id].text
		}
	}
	return all
}

func verbatim(text string) string { return text }

// where names the replicates concerned, or is "" if the study has just one.
func (r *repeated) where(study *hclspec.Study) string {
	switch {
	case study.Replicates == 1:
		return ""
	case r.times == 1:
		return fmt.Sprintf("replicate %d", r.first.Replicate)
	case r.varies:
		return fmt.Sprintf("%d of %d replicates; figures from replicate %d", r.times, study.Replicates, r.first.Replicate)
	}
	return fmt.Sprintf("%d of %d replicates", r.times, study.Replicates)
}

// figure matches a number that is not part of a name.
var figure = regexp.MustCompile(`-?\b\d[\d,]*(\.\d+)?(e[-+]?\d+)?\b`)

// withoutFigures blanks the numbers in a message: the same trouble comes with
// other counts and points in each replicate.
func withoutFigures(text string) string { return figure.ReplaceAllString(text, "#") }

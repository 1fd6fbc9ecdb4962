package report

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/engine"
)

// A remark is something said of one or more stages.
type remark struct{ Stages, Text string }

// figures matches the numbers in a message that are not part of a name.
var figures = regexp.MustCompile(`-?\b\d[\d,]*(\.\d+)?(e[-+]?\d+)?\b`)

// warnings gives each once per block, or per stage of a shorthand: the same
// trouble comes with other figures in each instance and replicate.
// Where there are many, those that the answer does not rest on are set apart.
func (r *run) warnings() (open, folded []remark) {
	const few = 4
	cited := map[string]bool{}
	for _, s := range r.stages {
		cited[s.Address] = s.cited
	}
	of := func(answer bool) []remark {
		return r.gather(func(o engine.Outcome) []string {
			if cited[o.Address] != answer {
				return nil
			}
			return o.Warnings
		})
	}
	if open, folded = of(true), of(false); len(folded) <= few {
		return append(open, folded...), nil
	}
	return open, folded
}

func (r *run) gather(say func(engine.Outcome) []string) (all []remark) {
	type topic struct{ block, text string }
	var topics []topic
	said, first := map[topic][]engine.Outcome{}, map[topic]string{}
	blocks := map[string]string{}
	for _, s := range r.stages {
		blocks[s.Address] = r.box(s)
	}
	for _, o := range r.Report.Stages {
		for _, text := range say(o) {
			t := topic{blocks[o.Address], figures.ReplaceAllString(text, "#")}
			if said[t] == nil {
				topics, first[t] = append(topics, t), text
			}
			said[t] = append(said[t], o)
		}
	}
	for _, t := range topics {
		var addresses []string
		for _, o := range said[t] {
			if !slices.Contains(addresses, o.Address) {
				addresses = append(addresses, o.Address)
			}
		}
		text := first[t]
		if times := len(said[t]); times > 1 {
			text += fmt.Sprintf(" (The first of %d like it.)", times)
		} else if r.Study.Replicates > 1 {
			text += fmt.Sprintf(" (Replicate %d.)", said[t][0].Replicate)
		}
		all = append(all, remark{strings.Join(addresses, ", "), text})
	}
	return all
}

// missing says which stages have no result, and why.
func (r *run) missing() []remark {
	all := r.gather(func(o engine.Outcome) []string {
		if o.Status == engine.Failed {
			return []string{"Failed: " + cmp.Or(o.Error, o.Reason)}
		}
		return nil
	})
	ended := map[string]bool{}
	for _, o := range r.Report.Stages {
		if o.Status == engine.Failed || o.Artifact != "" && o.Replicate == r.Study.Replicates-1 {
			ended[o.Address] = true
		}
	}
	var undone []string
	for _, s := range r.stages {
		skipped := slices.ContainsFunc(r.Report.Stages, func(o engine.Outcome) bool { return o.Address == s.Address && o.Status == engine.Skipped })
		if skipped || !ended[s.Address] {
			undone = append(undone, s.Address)
		}
	}
	if undone != nil {
		all = append(all, remark{strings.Join(undone, ", "), "Not computed in this run, so there is no result here."})
	}
	if r.Lost != nil {
		all = append(all, remark{strings.Join(r.Lost, ", "), "The store no longer has this result. tailwise run computes it again."})
	}
	return append(all, r.unread...)
}

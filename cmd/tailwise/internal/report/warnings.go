package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/engine"
)

// A remark is something said of one or more stages.
type remark struct{ Stages, Text string }

// warnings gives each once per block, or per stage of a shorthand.
// Where there are many, those that the answer does not rest on are set apart.
func (r *run) warnings() (open, folded []remark) {
	const few = 4
	of := func(answer bool) []remark {
		return r.gather(func(o engine.Outcome) []string {
			if r.cited[o.Address] != answer {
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
	blocks := map[string]string{}
	for _, s := range r.stages {
		blocks[s.Address] = r.box(s)
	}
	for _, group := range view.Gather(r.Report.Stages, say, func(m view.Message) string { return blocks[m.Address] }) {
		var addresses []string
		for _, o := range group {
			if !slices.Contains(addresses, o.Address) {
				addresses = append(addresses, o.Address)
			}
		}
		text := group[0].Text
		if times := len(group); times > 1 {
			text += fmt.Sprintf(" (The first of %d like it.)", times)
		} else if r.Study.Replicates > 1 {
			text += fmt.Sprintf(" (Replicate %d.)", group[0].Replicate)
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
		all = append(all, remark{strings.Join(r.Lost, ", "), "The store no longer has this result. Running the study computes it again."})
	}
	return append(all, r.unread...)
}

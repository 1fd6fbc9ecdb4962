package terminal

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
)

// Error writes an error that has no place in a study file.
func (s *Screen) Error(err error) {
	lead := span{red, "Error: "}
	for text := range strings.Lines(err.Error()) {
		s.message(lead, text, 0)
		lead = span{}
	}
}

// Finding writes a sentence about the store, after a label that may be empty.
func (s *Screen) Finding(label, text string) {
	s.message(span{plain, label}, text, min(len(label), 2))
}

// Diagnostic writes an error with its line of the study file.
func (s *Screen) Diagnostic(d hclspec.Diagnostic) {
	s.gap()
	for text := range strings.SplitSeq(strings.TrimRight(d.String(), "\n"), "\n") {
		switch summary, isFirst := strings.CutPrefix(text, "Error: "); {
		case isFirst:
			s.message(span{red, "Error: "}, summary, 2)
		case strings.HasPrefix(text, " "): // quoted source keeps its spacing
			s.line(span{plain, text})
		default:
			s.message(span{}, text, 0)
		}
	}
}

// Warnings writes each stage's warnings, once for all replicates.
func (s *Screen) Warnings(study *hclspec.Study, outcomes []engine.Outcome) {
	for _, w := range view.Gather(outcomes, func(o engine.Outcome) []string { return o.Warnings }, byAddress) {
		place := w[0].Address
		if where := replicates(study, w); where != "" {
			place += " (" + where + ")"
		}
		s.message(span{yellow, "Warning: "}, place+": "+w[0].Text, 2)
	}
}

// Failures writes why stages failed, once for all replicates, and which stages
// were skipped for it.
func (s *Screen) Failures(study *hclspec.Study, outcomes []engine.Outcome) {
	failures := view.Gather(outcomes, func(o engine.Outcome) []string {
		if o.Status != engine.Failed {
			return nil
		}
		return []string{o.Err.Error()}
	}, byAddress)
	for _, f := range failures {
		s.Diagnostic(study.Explain(f[0].Address, f[0].Err))
		if where := replicates(study, f); where != "" {
			s.message(span{}, fmt.Sprintf("%s failed this way in %s.", f[0].Address, where), 0)
		}
	}
	if len(failures) == 0 {
		return
	}
	s.gap()
	var skipped []string
	for _, o := range outcomes {
		if o.Status == engine.Skipped && !slices.Contains(skipped, o.Address) {
			skipped = append(skipped, o.Address)
		}
	}
	if len(skipped) > 0 {
		s.message(span{plain, "Skipped: "}, commas(skipped...), 2)
	}
}

func byAddress(m view.Message) string { return m.Address }

// replicates names those that a group of messages concerns, or is "" if the study has just one.
func replicates(study *hclspec.Study, group []view.Message) string {
	switch first := group[0]; {
	case study.Replicates == 1:
		return ""
	case len(group) == 1:
		return fmt.Sprintf("replicate %d", first.Replicate)
	case slices.ContainsFunc(group, func(m view.Message) bool { return m.Text != first.Text }):
		return fmt.Sprintf("%d of %d replicates; figures from replicate %d", len(group), study.Replicates, first.Replicate)
	}
	return fmt.Sprintf("%d of %d replicates", len(group), study.Replicates)
}

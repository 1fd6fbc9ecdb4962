package terminal

import (
	"fmt"
	"slices"
	"strings"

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
	for _, w := range gather(outcomes, func(o engine.Outcome) []string { return o.Warnings }, withoutFigures) {
		place := w.first.Address
		if where := w.where(study); where != "" {
			place += " (" + where + ")"
		}
		s.message(span{yellow, "Warning: "}, place+": "+w.text, 2)
	}
}

// Failures writes why stages failed, once for all replicates, and which stages
// were skipped for it.
func (s *Screen) Failures(study *hclspec.Study, outcomes []engine.Outcome) {
	failures := gather(outcomes, func(o engine.Outcome) []string {
		if o.Status != engine.Failed {
			return nil
		}
		return []string{o.Err.Error()}
	}, withoutFigures)
	for _, f := range failures {
		s.Diagnostic(study.Explain(f.first.Address, f.first.Err))
		if where := f.where(study); where != "" {
			s.message(span{}, fmt.Sprintf("%s failed this way in %s.", f.first.Address, where), 0)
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
		s.message(span{plain, "Skipped: "}, series(skipped), 2)
	}
}

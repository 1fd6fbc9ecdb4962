package terminal

import (
	"fmt"
	"strings"
	"time"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/engine"
)

var verdictWords = map[engine.Verdict]string{
	engine.WithinTolerance:  "within tolerance",
	engine.Upgraded:         "from a newer release",
	engine.Corrected:        "corrected by a newer release",
	engine.StudyChanged:     "the study changed",
	engine.OtherResult:      "same key, other result",
	engine.UpstreamDiffers:  "other result, from other input",
	engine.NotDeterministic: "the program is not deterministic",
	engine.Unverified:       "not verified",
}

var verdictAdvice = map[engine.Verdict]string{
	engine.StudyChanged:     "The study changed since then. If that is meant, use `tailwise run` and `tailwise lock`.",
	engine.Corrected:        "The study is the same there, but a newer release corrects its numbers. Use `tailwise run` to see them all, and `tailwise lock` to lock them.",
	engine.OtherResult:      "The study is the same there. On another architecture or release the last bits may differ: try --tolerance 1e-9. A program may also have given other outputs.",
	engine.UpstreamDiffers:  "A difference that was within the tolerance upstream has grown beyond it there.",
	engine.NotDeterministic: "Fix the program's own seed and threads, or change the model's version if it was updated. The stored runs are untouched.",
}

// Verification writes each stage that is not identical, and then the conclusion. Of
// upgraded stages it leaves out those that have no answers of their own.
func (s *Screen) Verification(v *engine.Verification, against string, replicates int) {
	name := func(stage *engine.StageVerdict) string {
		if replicates > 1 && (stage.Verdict != engine.StudyChanged || stage.Replicate > 0) {
			return fmt.Sprintf("%s (replicate %d)", stage.Address, stage.Replicate)
		}
		return stage.Address
	}
	counts := map[engine.Verdict]int{}
	for _, stage := range v.Stages {
		if counts[stage.Verdict]++; stage.Verdict != engine.Identical && (stage.Verdict != engine.Upgraded || stage.Detail != "") {
			s.verdict(name(&stage), stage)
		}
	}
	s.gap()
	s.verifiedRuns(v)
	switch first, all := v.First(), view.Count(len(v.Stages), "stage"); {
	case first == nil && counts[engine.Upgraded] > 0:
		s.Paragraph(fmt.Sprintf("Verified against %s: %s. A newer release computes %d of them otherwise, and the answers agree. "+
			"Use `tailwise run` and `tailwise lock` to lock today's numbers.", against, all, counts[engine.Upgraded]))
	case first == nil && counts[engine.WithinTolerance] == 0:
		s.Paragraph(fmt.Sprintf("Verified against %s: %s, identical.", against, all))
	case first == nil:
		s.Paragraph(fmt.Sprintf("Verified against %s: %s, %d of them only within the tolerance.", against, all, counts[engine.WithinTolerance]))
	case first.Verdict == engine.Unverified:
		s.Paragraph(fmt.Sprintf("Not verified: %d of %s could not be recomputed. The rest agree with %s.", counts[engine.Unverified], all, against))
	default:
		s.Paragraph(fmt.Sprintf("The first difference from %s is at %s.", against, name(first)))
		s.Paragraph(verdictAdvice[first.Verdict])
	}
}

func (s *Screen) verdict(name string, stage engine.StageVerdict) {
	s.Paragraph(name + ": " + verdictWords[stage.Verdict])
	for text := range strings.Lines(stage.Detail) {
		s.indented(2, strings.TrimSpace(text))
	}
	if d := stage.Largest; d != nil && d.Interval != nil {
		s.indented(2, fmt.Sprintf("%s: %s -> %s (interval %.4g to %.4g)", d.Path, d.Was, d.Is, d.Interval[0], d.Interval[1]))
	} else if d != nil {
		s.indented(2, fmt.Sprintf("%s: %s -> %s (relative %.2g)", d.Path, d.Was, d.Is, d.Relative))
	}
}

func (s *Screen) verifiedRuns(v *engine.Verification) {
	if v.Rerun+v.StoodIn > 0 {
		s.Paragraph(fmt.Sprintf("Programs: %s rerun, %s taken from the store.", view.Count(v.Rerun, "point"), view.Thousands(v.StoodIn)))
	}
	if v.Needed == 0 {
		return
	}
	cost := "Verifying the rest would cost up to " + view.Count(v.Needed, "model run")
	if v.Seconds > 0 {
		cost += ", about " + roughly(time.Duration(v.Seconds*float64(time.Second))) + " one at a time"
	}
	if len(v.Uncounted) > 0 {
		cost += ", not counting " + commas(v.Uncounted...)
	}
	s.Paragraph(cost + ".")
	s.Paragraph("Use --rerun all, which also repeats any stored runs, or import the runs.")
}

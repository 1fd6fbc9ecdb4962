package terminal

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/stages"
)

// Point writes one point of a program, and the record of its run.
func (s *Screen) Point(address string, row int, point *stages.Point) {
	s.line(span{bold, fmt.Sprintf("%s, row %d", address, row)})
	s.assignments(point.Inputs)
	run := point.Run
	if run == nil {
		s.Paragraph("The store has no run of this point.")
		return
	}
	s.Paragraph(fmt.Sprintf("Ran on %s for %v: %s.", run.Host, time.Duration(run.Seconds*1e9).Round(time.Millisecond), run.Ending))
	if run.MadeBy != "" {
		s.Paragraph(fmt.Sprintf("Another version of the program, %.12s, made this run. See `tailwise log`.", run.MadeBy))
	}
	outputs, left := fewSteps(run.Outputs, valueName)
	s.assignments(outputs)
	if left > 0 {
		s.line(span{faint, "  and " + view.Count(left, "more step") + "; --json has all."})
	}
	if run.Failure != "" {
		s.message(span{red, "Failed: "}, run.Failure, 2)
	}
	for _, capture := range run.Captures {
		s.gap()
		if capture.Text == "" {
			s.line(span{bold, capture.Name + ":"}, span{faint, " empty"})
			continue
		}
		s.line(span{bold, capture.Name + ":"})
		for text := range strings.Lines(capture.Text) {
			s.line(span{plain, "  " + strings.TrimRight(text, "\r\n")})
		}
	}
}

func (s *Screen) assignments(values []stages.NamedValue) {
	for _, v := range values {
		text := strconv.FormatFloat(v.Value, 'g', -1, 64)
		if v.Label != "" {
			text = strconv.Quote(v.Label)
		}
		s.line(span{plain, "  " + v.Name + " = " + text})
	}
}

// Command writes a sentence and then a command, unbroken so that it can be copied.
func (s *Screen) Command(sentence, command string) {
	s.gap()
	s.Paragraph(sentence)
	for text := range strings.SplitSeq(command, "\n") {
		s.line(span{plain, text})
	}
}

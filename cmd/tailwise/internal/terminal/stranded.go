package terminal

import (
	"fmt"
	"time"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/engine"
)

// Stranded says which paid runs an edit leaves unused, and how to save them. arguments
// are those of the command that does so, and running is whether new runs are about to start.
func (s *Screen) Stranded(all []engine.Stranding, arguments string, running bool) {
	for _, runs := range all {
		text := fmt.Sprintf("This edit strands %s%s of %s, which took %s.", when(runs.AtMost, "up to "),
			view.Count(runs.Runs, "paid run"), runs.Block, roughly(time.Duration(runs.Seconds*float64(time.Second))))
		s.gap()
		s.flow(span{}, text+" "+strandedAdvice(runs, running), 0)
		if command := runs.Command(arguments); command != "" {
			s.line(span{plain, "  " + command})
		}
		s.gap()
	}
}

func strandedAdvice(runs engine.Stranding, running bool) string {
	them := "them"
	if runs.Savable < runs.Runs {
		them = fmt.Sprintf("the %s that the study can still use", view.Thousands(runs.Savable))
	}
	how := when(running, " stop with Ctrl-C and") + " use:"
	switch {
	case runs.Accept:
		return "The program has changed. If that should change no result, you can save " + them + ". To do so," + how
	case runs.Keep:
		return "To build on " + them + "," + how
	case runs.Stream != "":
		return fmt.Sprintf("If %s is %s under a new name, give it stream = %[2]q to keep them.", runs.Renamed, runs.Stream)
	}
	return "They stay in the store, and undoing the edit finds them again."
}

// Kept says what `tailwise keep` has pinned.
func (s *Screen) Kept(pins []engine.Pin, studyPath string) {
	changed := false
	for _, pin := range pins {
		if pin.Added == 0 {
			s.Paragraph(fmt.Sprintf("%s is up to date, with %s of %s.", pin.File, view.Count(pin.Points, "point"), pin.Block))
			continue
		}
		changed = true
		s.Paragraph(fmt.Sprintf("Wrote %s of %s to %s%s%s.", view.Count(pin.Points, "point"), pin.Block, pin.File,
			when(pin.Added < pin.Points, " ("+view.Thousands(pin.Added)+" new)"), when(!pin.Named, ", and set the block's start attribute to it")))
	}
	if changed {
		s.Paragraph("The points count against the budget: raise that for more runs. Commit them with " + studyPath + ".")
	}
}

package terminal

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/stages"
)

// mostComparisons keeps the verdict of a long check on the screen.
const mostComparisons = 10

// CheckingEdit says which program is about to run.
func (s *Screen) CheckingEdit(p *engine.EditedProgram) {
	s.Paragraph(fmt.Sprintf("Checking %s: %s.", p.Model, strings.Join(p.Changes, ", ")))
}

// Edit says what `tailwise accept` found. run is its number in the log, or 0 if nothing was accepted.
func (s *Screen) Edit(edit *engine.Edit, studyPath string, run int) {
	if len(edit.Programs) == 0 {
		s.Paragraph("Nothing to accept: no program of " + studyPath + " lacks runs that an earlier version of it has.")
		return
	}
	for _, p := range edit.Programs {
		s.editedProgram(p, run > 0)
		s.gap()
	}
	if run == 0 {
		s.Paragraph("Nothing was changed. " + editWayOut(edit))
		return
	}
	for _, name := range slices.Sorted(maps.Keys(edit.DrawnAs)) {
		s.Paragraph(fmt.Sprintf("Wrote drawn_as = %q into input %q of %s, so that it keeps its values in samples.", edit.DrawnAs[name], name, studyPath))
	}
	s.Paragraph(fmt.Sprintf("Accepted, as run %d of the log.", run))
}

func (s *Screen) editedProgram(p *engine.EditedProgram, accepted bool) {
	shown := p.Points
	if p.Agrees {
		s.flow(span{bold, p.Model + " "}, fmt.Sprintf("agrees with its stored runs at %s%s.", view.Count(len(p.Points), "point"),
			when(accepted, ", and now shares "+view.Count(p.Runs, "run"))), 2)
	} else {
		shown = p.Differing()
		s.flow(span{red, p.Model + " "}, fmt.Sprintf("differs from its stored runs at %d of %s.", len(shown), view.Count(len(p.Points), "point")), 2)
	}
	for _, c := range shown[:min(len(shown), mostComparisons)] {
		s.comparison(c)
	}
	if len(shown) > mostComparisons {
		s.indented(2, fmt.Sprintf("and %s more, which --json lists", view.Thousands(len(shown)-mostComparisons)))
	}
	if accepted && p.Mended {
		s.Paragraph("It now works at a point where it had failed, so the failed points will run again.")
	}
}

func (s *Screen) comparison(c stages.Comparison) {
	var inputs []string
	for _, v := range c.Inputs {
		text := strconv.FormatFloat(v.Value, 'g', 6, 64)
		if v.Label != "" {
			text = strconv.Quote(v.Label)
		}
		inputs = append(inputs, v.Name+" = "+text)
	}
	s.flow(span{plain, "  at "}, commas(inputs...), 5)
	for _, text := range changes(c) {
		s.indented(4, text)
	}
	if c.Failure != "" {
		s.message(span{red, "    Failed: "}, c.Failure, 6)
	}
}

func editWayOut(edit *engine.Edit) string {
	// A solver's rounding stays below this. To name a tolerance for more would invite accepting a real change.
	const rounding = 1e-4
	text, largest, failed := "Undo the edit, or use `tailwise run` to run every point again.", 0.0, false
	for _, p := range edit.Programs {
		if p.Upgrade && !p.Agrees {
			text = "The stored runs are still in use. To run every point again, set a new version in the model."
		}
		for _, c := range p.Differing() {
			largest, failed = max(largest, c.Deviation), failed || c.Deviation == 0
		}
	}
	if !failed && largest < rounding {
		text += fmt.Sprintf(" The largest relative difference is %.2g. If the program is not exactly repeatable, give --tolerance.", largest)
	}
	return text
}

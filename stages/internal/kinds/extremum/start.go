package extremum

import (
	"fmt"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

// checkStart finds the runs that the rounds build on: those of from, and the points of start.
// Both count against the budget.
func (e *extremum) checkStart(c *stage.Checker, l *law.Law) {
	_, instance, _ := strings.Cut(strings.TrimPrefix(c.Stage.Address(), BlockType+"."), ".")
	e.start = stage.NewStart(l, instance, e.OnFailure == "drop")
	for _, from := range e.From {
		c.NeedInputs("from", from, "the study", e.inputs.Inputs)
		for _, output := range e.Outputs {
			c.NeedOutput("from", from, output)
		}
		e.given += stage.ShapeOf(from).Rows
	}
	if !c.Failed() && e.given >= e.Budget {
		c.Refuse("budget", "Budget already spent", "The budget of %d counts the %s in from. For %d new ones, set budget = %d. For none, remove model and budget.",
			e.Budget, phrase.Counted(e.given, "run"), e.Budget, e.given+e.Budget)
	}
	if c.Failed() || !c.Given("start") {
		return
	}
	source, notes, fault := stage.ReadStart(e.start, c.Scope, e.Start)
	if c.Report(fault); fault == nil {
		e.kept.File = stage.FileShape{Source: source}
		e.kept.File.Notes = append(e.choosePoints(c), notes...)
	}
}

// choosePoints takes the instance's points from the file, as far as the budget goes, and returns notes on them.
func (e *extremum) choosePoints(c *stage.Checker) (notes []string) {
	k := &e.kept
	k.X, k.Lines = map[int][][]float64{}, map[int]int{}
	seen, beyond, far := map[string]bool{}, 0, 0
	for _, p := range e.start.Points {
		name := fmt.Sprint(p.Replicate, stage.RunKey("", p.Inputs))
		if p.Instance != "" && p.Instance != e.start.Instance || seen[name] {
			continue
		}
		if seen[name] = true; k.Lines[p.Replicate] == e.Budget-e.given {
			beyond++
			continue
		}
		if k.Lines[p.Replicate]++; k.X[p.Replicate] == nil {
			k.X[p.Replicate] = make([][]float64, len(e.inputs.Inputs))
		}
		k.Count = max(k.Count, k.Lines[p.Replicate])
		row := stage.PlaceInLaw(e.start, p.Inputs)
		if row == nil {
			far++
		}
		for j, v := range row {
			k.X[p.Replicate][j] = append(k.X[p.Replicate][j], v)
		}
	}
	notes = []string{fmt.Sprintf("%s has %s.", e.Start, phrase.Counted(len(seen), "kept point"))}
	if beyond > 0 {
		notes = append(notes, fmt.Sprintf("The budget leaves out the last %d.", beyond))
	}
	if far > 0 {
		notes = append(notes, fmt.Sprintf("Too far outside the inputs' distributions or constraints to be used: %d. They still count against the budget.", far))
	}
	e.checkEnoughInReach(c)
	return notes
}

func (e *extremum) checkEnoughInReach(c *stage.Checker) {
	least := leastBudget(len(e.inputs.Inputs))
	for replicate, x := range e.kept.X {
		far := e.kept.Lines[replicate] - len(x[0])
		if e.unusable = max(e.unusable, far); len(x[0]) == 0 {
			e.unusable = e.Budget
		}
	}
	switch {
	case e.unusable == e.Budget:
		c.Refuse("start", "No kept point can be used", "The points in %s lie too far outside the inputs' distributions. Check those, or remove start.", e.Start)
	case e.unusable > 0 && e.Budget-e.unusable < least && float64(e.Budget-e.unusable) < e.combinations:
		c.Refuse("budget", "Budget too small", "%d of the points in %s lie too far outside the inputs' distributions, and still count against the budget. "+
			"A fit needs at least %d others. Raise the budget to %d or more.", e.unusable, e.Start, least, e.unusable+least)
	}
}

package starter

import "fmt"

// modelStudy returns the block that studies the output of a model block.
func modelStudy(model, output string, budget int) string {
	return "\n# Which inputs drive the output overall, and which its lowest and highest 5%?\n" +
		"# The budget is the most model runs to spend; a larger one reuses them." +
		block("extremum "+quote(output), setting{"model", "model." + model}, setting{"budget", fmt.Sprint(budget)})
}

// tableStudy returns a block for each output of a table, named after it.
func tableStudy(table string, outputs []string) string {
	text := "\n# Which inputs drive an output overall, and which its lowest and highest 5%?"
	taken := map[string]bool{}
	for _, output := range outputs {
		text += block("extremum "+quote(identifier(output, "output_", taken)), setting{"from", table}, setting{"output", quote(output)})
	}
	return text
}

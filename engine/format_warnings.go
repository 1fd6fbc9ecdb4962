package engine

import "github.com/tailwise-uq/tailwise/stages"

// addFormatWarnings gives each warning about a program's formats to the first stage that has it.
func addFormatWarnings(warnings map[*stages.Stage][]string, order []*stages.Stage) {
	seen := map[string]bool{}
	for _, stage := range order {
		for _, text := range stage.FormatWarnings() {
			if !seen[text] {
				seen[text], warnings[stage] = true, append(warnings[stage], text)
			}
		}
	}
}

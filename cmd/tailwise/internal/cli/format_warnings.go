package cli

import (
	"slices"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
)

// formatWarnings returns, each once, the warnings about how programs are handed their inputs.
func formatWarnings(study *hclspec.Study) (texts []string, byStage []engine.Outcome) {
	for _, stage := range study.Stages {
		for _, text := range stage.FormatWarnings() {
			if !slices.Contains(texts, text) {
				texts = append(texts, text)
				byStage = append(byStage, engine.Outcome{Address: stage.Address(), Warnings: []string{text}})
			}
		}
	}
	return texts, byStage
}

// warnOfFormats prints them while there is still time to stop.
func (a *app) warnOfFormats(study *hclspec.Study) {
	_, byStage := formatWarnings(study)
	once := *study
	once.Replicates = 1 // They hold for all.
	a.stderr.Warnings(&once, byStage)
}

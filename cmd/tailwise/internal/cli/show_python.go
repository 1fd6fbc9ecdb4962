package cli

import (
	"fmt"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/engine"
)

// printPython prints one fit as a module.
func (s *showing) printPython(selected []*view.Stage) error {
	if len(selected) != 1 || selected[0].Kind != "fit" {
		var fits []string
		for _, stage := range s.study.Stages {
			if stage.Kind() == "fit" {
				fits = append(fits, stage.Address())
			}
		}
		if fits == nil {
			return wrongCall("--python prints one fit, such as fit.NAME, or fit.NAME.final of an extremum block with a budget. %s is not one.", s.address)
		}
		return wrongCall("--python prints one fit. Choose one of %s.", strings.Join(fits, ", "))
	}
	artifact, outcome, err := s.fetch(selected[0].Address)
	if err != nil {
		return withExitCode(err)
	}
	module, err := artifact.Python(fmt.Sprintf("%s, artifact %.12s", outcome.Address, outcome.Artifact), s.study.Fixed)
	if err == nil {
		_, err = s.raw.Write(module)
	}
	if err != nil {
		return failure(fmt.Errorf("Cannot write the module: %w", err))
	}
	s.stderr.Warnings(s.study, []engine.Outcome{outcome})
	return nil
}

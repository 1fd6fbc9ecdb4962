package cli

import (
	"fmt"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/engine"
)

// printPython prints one fit as a module.
func (s *showing) printPython(selected []*view.Stage) error {
	if len(selected) != 1 || selected[0].Kind != "fit" {
		return wrongCall("--python prints one fit, such as fit.NAME or fit.NAME.final. %s is not one.", s.address)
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

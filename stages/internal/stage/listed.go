package stage

import (
	"github.com/tailwise-uq/tailwise/stages/internal/formula"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
)

// Listed is what an artifact keeps of a model of formulas, which has no artifact of its own.
type Listed struct {
	Law *law.Law `json:"law"`
	// Outputs lacks those that [formula.List] cannot write out.
	Outputs map[string]formula.Listing `json:"outputs"`
}

// ListFormulas writes out some outputs of the model that s stands for. It returns nil if s is no model.
func ListFormulas(s *Stage, outputs []string) *Listed {
	if s.exact == nil {
		return nil
	}
	runner, ok := s.exact.model.runner.(formulaRunner)
	if !ok {
		return nil
	}
	listed, f := &Listed{s.exact.law, map[string]formula.Listing{}}, runner.source
	for _, output := range outputs {
		if listing := formula.List(&formula.Expr{Name: formula.OutputName(output)}, f.Lets, f.Outputs); listing != nil {
			listed.Outputs[output] = listing
		}
	}
	return listed
}

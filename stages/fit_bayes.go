package stages

import "context"

// A posterior is a Bayesian fit.
type posterior struct{}

func (p *posterior) eval(context.Context, [][]float64) ([]float64, error) { return nil, errNoBayes }

// bulk returns the groups of columns that are too large for JSON.
func (p *posterior) bulk() []*[][]float64 { return nil }

var errNoBayes = problem("solver", "Solver not available", `solver = "bayes" is not available.`)

// solveBayes fits one output. f.Degree is 0 unless given, and t.families then reach degree 1.
func (f *fit) solveBayes(context.Context, *job, training, []float64) (solvedOutput, error) {
	return solvedOutput{}, errNoBayes
}

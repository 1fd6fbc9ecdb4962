package surrogate

import "github.com/tailwise-uq/tailwise/stages/internal/tree"

// A Trial is one choice of degree and dimension, with its cross-validated score.
// A count that does not apply is 0.
type Trial struct {
	Dimension, Degree, Terms int
	Score                    float64
}

// TrialsResult lists trials for a result.
func TrialsResult(trials []Trial) tree.Result {
	var all []tree.Result
	for _, t := range trials {
		r := tree.Object()
		for i, n := range []int{t.Dimension, t.Degree, t.Terms} {
			if n > 0 {
				r.Set([]string{"dimension", "degree", "terms"}[i], tree.Integer(n))
			}
		}
		r.Set("score", tree.Number(t.Score))
		all = append(all, r)
	}
	return tree.List(all...)
}

package sensitivity

import (
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// ElementaryEffects returns, for each input, its effect on y in each trajectory
// of design.Morris: the change in y over step(input, from, to), the signed length
// of the move. An input that does not move has the effect 0.
func ElementaryEffects(x [][]float64, y []float64, step func(input int, from, to float64) float64) [][]float64 {
	size := len(x) + 1
	effects := make([][]float64, len(x))
	for j, column := range x {
		effects[j] = make([]float64, len(y)/size)
		for i := 1; i < len(y); i++ {
			if i%size != 0 && column[i] != column[i-1] {
				effects[j][i/size] = (y[i] - y[i-1]) / step(j, column[i-1], column[i])
			}
		}
	}
	return effects
}

// A Screening sums up the elementary effects of one input.
type Screening struct {
	// Mu and Sigma are their mean and standard deviation (Morris, 1991).
	Mu, Sigma float64
	// MuStar is their mean size (Campolongo, Cariboni and Saltelli, 2007), with
	// Student's interval cut off at 0.
	MuStar Estimate
}

// Screen sums up effects. With only one, Sigma and the interval are NaN.
func Screen(effects []float64) Screening {
	n := len(effects)
	if n == 1 {
		return Screening{effects[0], math.NaN(), Estimate{math.Abs(effects[0]), math.NaN(), math.NaN()}}
	}
	sizes := make([]float64, n)
	for i, e := range effects {
		sizes[i] = math.Abs(e)
	}
	mu, sigma := meanAndDeviation(effects)
	muStar, spread := meanAndDeviation(sizes)
	half := student(n) * spread / math.Sqrt(float64(n))
	return Screening{mu, sigma, Estimate{muStar, max(0, muStar-half), muStar + half}}
}

// meanAndDeviation squares no value, since an output may be 1e-200 or 1e200.
func meanAndDeviation(values []float64) (mean, sd float64) {
	mean = linalg.Sum(values) / float64(len(values))
	for _, v := range values {
		sd = math.Hypot(sd, v-mean)
	}
	return mean, sd / math.Sqrt(float64(len(values)-1))
}

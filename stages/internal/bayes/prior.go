package bayes

import (
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// A prior gives each term's coefficient a variance, whose logarithm is a sum of
// effects: of the term's degree and number of inputs, of each input and its
// degree, and of each pair of inputs. Terms thus learn from their relatives how
// large they are likely to be. Each effect has a normal prior of its own.
type prior struct {
	families               []orthopoly.Family
	value, mean, precision []float64

	// Where each effect, or each run of them, lies in value.
	level, perInput, perDegree, perDegreeAlone, evenTotal, ofOrder, ofTotal int
	input, inputPerDegree, inputEven, alone, alonePerDegree, inputDegree    int
	pair                                                                    int
}

const (
	// ownEffects is how many degrees and orders have an effect to themselves.
	ownEffects = 32
	// pairedInputs is the most inputs whose pairs have effects.
	pairedInputs = 200
)

func newPrior(families []orthopoly.Family) *prior {
	p, d := &prior{families: families}, len(families)
	add := func(count int, mean, sd float64) int {
		for range count {
			p.value, p.mean, p.precision = append(p.value, mean), append(p.mean, mean), append(p.precision, 1/(sd*sd))
		}
		return len(p.value) - count
	}
	p.level = add(1, math.Log(0.4/float64(d)), 10)
	p.perInput = add(1, -math.Log(2+float64(d)), 3)
	p.perDegree = add(1, -1.3, 2)
	p.perDegreeAlone = add(1, 0.5, 1)
	p.evenTotal = add(1, 0, 1.5)
	p.ofOrder = add(ownEffects, 0, 1.5)
	p.ofTotal = add(ownEffects, 0, 1.2)
	p.input = add(d, 0, 4)
	p.inputPerDegree = add(d, 0, 1.5)
	p.inputEven = add(d, 0, 1.5)
	p.alone = add(d, 0, 2)
	p.alonePerDegree = add(d, 0, 0.7)
	p.inputDegree = add(d*ownEffects, 0, 1)
	if d <= pairedInputs {
		p.pair = add(d*(d-1)/2, 0, 2)
	}
	return p
}

// An effect counts so many times towards a term's log variance.
type effect struct{ at, times int }

// degree returns the degree that a factor counts as.
func (p *prior) degree(f pce.Factor) int {
	if p.families[f.Input].Unordered {
		return 1
	}
	return f.Degree
}

// effects appends those of a term other than the constant.
func (p *prior) effects(dst []effect, t pce.Term) []effect {
	total := 0
	for i, f := range t {
		j, k := f.Input, p.degree(f)
		total += k
		dst = append(dst, effect{p.input + j, 1}, effect{p.inputDegree + j*ownEffects + min(k, ownEffects) - 1, 1})
		if k > 1 {
			dst = append(dst, effect{p.inputPerDegree + j, k - 1}, effect{p.inputEven + j, 1 - k%2})
		}
		if len(p.families) <= pairedInputs {
			for _, before := range t[:i] {
				dst = append(dst, effect{p.pair + j*(j-1)/2 + before.Input, 1})
			}
		}
	}
	if j := t[0].Input; len(t) == 1 {
		dst = append(dst, effect{p.alone + j, 1}, effect{p.alonePerDegree + j, total - 1}, effect{p.perDegreeAlone, total - 1})
	}
	return append(dst, effect{p.level, 1}, effect{p.perInput, len(t) - 1}, effect{p.perDegree, total - len(t)},
		effect{p.evenTotal, 1 - total%2}, effect{p.ofOrder + min(len(t), ownEffects) - 1, 1}, effect{p.ofTotal + min(total, ownEffects) - 1, 1})
}

func (p *prior) logVariance(t pce.Term) float64 {
	const ofConstant, least, most = 1, -60, 3
	if len(t) == 0 {
		return ofConstant
	}
	var room [64]effect
	sum := 0.0
	for _, e := range p.effects(room[:0], t) {
		sum += float64(e.times) * p.value[e.at]
	}
	return min(max(sum, least), most)
}

// logDensity is that of the effects, up to a constant.
func (p *prior) logDensity() float64 {
	sum := 0.0
	for at, v := range p.value {
		sum -= p.precision[at] * (v - p.mean[at]) * (v - p.mean[at]) / 2
	}
	return sum
}

// A use is one term's share in an effect.
type use struct{ term, times int32 }

// learn moves the effects towards the greatest marginal likelihood. Its slope in
// a term's log variance is (w² − γ)/2, where w is the posterior mean in prior
// standard deviations and γ how far the runs determine it. This is the update of
// MacKay (Bayesian interpolation, 1992), with the variances tied by the effects.
func (p *prior) learn(terms []pce.Term, w, determined []float64) {
	const sweeps, leastRatio = 10, 1e-3
	uses := make([][]use, len(p.value))
	states := make([]termState, len(terms))
	var effects []effect
	for i := 1; i < len(terms); i++ {
		states[i] = termState{w[i]*w[i] + leastRatio*determined[i], determined[i], 1}
		effects = p.effects(effects[:0], terms[i])
		for _, e := range effects {
			if e.times > 0 {
				uses[e.at] = append(uses[e.at], use{int32(i), int32(e.times)})
			}
		}
	}
	for range sweeps {
		for at, list := range uses {
			if list != nil {
				p.step(at, list, states)
			}
		}
	}
}

// A termState holds w² and γ, and the factor by which the variance has grown since.
type termState struct{ size, determined, growth float64 }

// step takes one damped Newton step in one effect.
func (p *prior) step(at int, uses []use, states []termState) {
	slope, curvature, most := -2*p.precision[at]*(p.value[at]-p.mean[at]), 2*p.precision[at], int32(1)
	for _, u := range uses {
		s, times := states[u.term], float64(u.times)
		size, determined, bend := s.size/s.growth, s.determined, 0.0
		if s.growth > 1 {
			// A term that gains variance becomes better determined, which keeps the step from overshooting.
			determined *= s.growth / (1 - determined + determined*s.growth)
			bend = determined * (1 - determined)
		}
		if slope += times * (size - determined); size < determined {
			size = determined
		}
		curvature += times * times * (size + bend)
		most = max(most, u.times)
	}
	limit := 3 / float64(most)
	move := min(max(slope/curvature, -limit), limit)
	p.value[at] += move
	powers := append(make([]float64, 0, ownEffects), 1, math.Exp(move))
	for k := range most - 1 {
		powers = append(powers, powers[k+1]*powers[1])
	}
	for _, u := range uses {
		states[u.term].growth *= powers[u.times]
	}
}

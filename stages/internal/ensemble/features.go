package ensemble

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// A Feature is an input on the scale that a fit sees it: (warp(x − Origin) − Shift)·Factor.
type Feature struct {
	Input  int        `json:"input"`
	Warp   bayes.Warp `json:"warp,omitempty"`
	Origin float64    `json:"origin,omitempty"`
	// Label, if set, makes the feature 1 where the input has this value, and else 0.
	Label  *float64 `json:"label,omitempty"`
	Shift  float64  `json:"shift,omitempty"`
	Factor float64  `json:"factor"`
}

func (f Feature) apply(dst []float64, x [][]float64) {
	linalg.Combine(dst, -f.Origin, one, x[f.Input:f.Input+1])
	switch {
	case f.Label != nil:
		for i, v := range dst {
			if dst[i] = 0; v == *f.Label {
				dst[i] = 1
			}
		}
	case f.Warp == bayes.Logarithm:
		linalg.Log(dst, dst)
	case f.Warp == bayes.CubeRoot:
		for i, v := range dst {
			dst[i] = math.Cbrt(v)
		}
	}
	linalg.Combine(dst, -f.Shift*f.Factor, []float64{f.Factor}, [][]float64{dst})
}

var one = []float64{1}

// Features are all that a fit reads.
type Features []Feature

func (fs Features) of(x [][]float64) [][]float64 {
	z := dataset.NewColumns(len(fs), len(x[0]))
	for j, f := range fs {
		f.apply(z[j], x)
	}
	return z
}

// LogOrigin returns the value of an input at and below which some function of the
// ensemble has no meaning, as it takes a logarithm from there. It is -Inf if none does.
func (e *Ensemble) LogOrigin(input int) float64 {
	origin := math.Inf(-1)
	for _, p := range e.Parts {
		members := p.Rivals
		if p.Whole != nil {
			members = append([]*Member{p.Whole}, members...)
		}
		for _, m := range members {
			for _, f := range m.Features {
				if f.Input == input && f.Warp == bayes.Logarithm {
					origin = max(origin, f.Origin)
				}
			}
		}
	}
	return origin
}

// inputScales returns the sets of features worth a trial: the inputs as they are,
// and in logarithms if that changes much. A long tail is in logarithms in both.
func inputScales(l *law.Law, x [][]float64) ([]Features, error) {
	const skewed, curved, nearZero = 0.4, 0.1, 1e-3
	dists, err := l.Dists()
	var plain, logs Features
	differ := false
	for j, d := range dists {
		if d.Spec().Unordered() {
			for _, code := range d.Spec().Values {
				plain, logs = append(plain, Feature{Input: j, Label: &code, Factor: 1}), append(logs, Feature{Input: j, Label: &code, Factor: 1})
			}
			continue
		}
		own, log := Feature{Input: j}, Feature{Input: j}
		lo, hi := d.Support()
		mean, sd := d.Moments()
		// A normal input far from zero is positive for every purpose.
		if least := min(d.Quantile(1e-12), slices.Min(x[j])); least > 0 || lo >= 0 && least >= 0 && hi > 0 {
			log.Warp = bayes.Logarithm
			if !dist.Logarithmic(d) && least < nearZero*mean {
				log.Origin = -nearZero * mean // so that no point lies far out on the scale
			}
			if dist.Logarithmic(d) && sd > skewed*mean {
				own = log
			}
			differ = differ || own != log && sd > curved*mean
		}
		if of, origin := dist.Unshifted(d); origin != 0 && dist.Logarithmic(of) && slices.Min(x[j]) > origin {
			if mean, _ := of.Moments(); sd > skewed*mean {
				own = Feature{Input: j, Warp: bayes.Logarithm, Origin: origin}
				if origin < 0 {
					log = own
				}
			}
		}
		plain, logs = append(plain, own.standardised(x)), append(logs, log.standardised(x))
	}
	if !differ {
		return []Features{plain}, err
	}
	return []Features{plain, logs}, err
}

// standardised returns the feature with the mean 0 and the variance 1 on the runs.
func (f Feature) standardised(x [][]float64) Feature {
	f.Factor = 1
	mean, sd := bayes.MeanAndSD(Features{f}.of(x)[0])
	if f.Shift, f.Factor = mean, 1/sd; !linalg.Finite(f.Factor) {
		f.Factor = 0
	}
	return f
}

package bayes

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// The kinds of Transform.
const (
	None   = "none"
	Log    = "log"
	Square = "square"
)

// A Transform takes the output y to the latent value z = (h(u) − Shift)/Scale,
// where u = (y − Origin)/Unit and h(u) is u, ln u or u². Unit is negative for
// an output that lies below its Origin.
type Transform struct {
	Kind   string  `json:"kind"`
	Origin float64 `json:"origin"`
	Unit   float64 `json:"unit"`
	Shift  float64 `json:"shift"`
	Scale  float64 `json:"scale"`
	// Most bounds the z that a logarithm is undone at, so that no guess overflows.
	Most float64 `json:"most"`
}

// newTransform gives z the mean 0 and the variance 1 on the runs y, which must vary.
func newTransform(kind string, origin, unit float64, y []float64) Transform {
	t := Transform{Kind: kind, Origin: origin, Unit: unit, Scale: 1}
	h := t.Latents(y)
	t.Shift, t.Scale = MeanAndSD(h)
	t.Most = (2*slices.Max(h) - slices.Min(h) - t.Shift) / t.Scale
	return t
}

// Identity returns the transform that only standardizes the outputs y.
func Identity(y []float64) Transform {
	mean, sd := MeanAndSD(y)
	return newTransform(None, mean, sd, y)
}

// MeanAndSD returns the mean and the standard deviation of equally likely values.
func MeanAndSD(y []float64) (mean, sd float64) {
	s := pce.Scale(y)
	return s.Shift, s.Scale * (linalg.Norm(s.Values) / math.Sqrt(float64(len(y))))
}

// Latents returns outputs on the scale that is fitted.
func (t Transform) Latents(y []float64) []float64 {
	z := make([]float64, len(y))
	for i, v := range y {
		u := (v - t.Origin) / t.Unit
		switch t.Kind {
		case Log:
			u = math.Log(u)
		case Square:
			u *= u
		}
		z[i] = (u - t.Shift) / t.Scale
	}
	return z
}

// Output returns the y of a latent value.
func (t Transform) Output(z float64) float64 {
	u := t.Shift + t.Scale*z
	switch t.Kind {
	case Log:
		u = math.Exp(t.Shift + t.Scale*min(z, t.Most))
	case Square:
		u = math.Sqrt(max(u, 0))
	}
	return t.Origin + t.Unit*u
}

// Slope returns the mean of |dy/dz| within reach of z, which must be positive.
func (t Transform) Slope(z, reach float64) float64 {
	if t.Kind == None {
		return math.Abs(t.Unit * t.Scale)
	}
	return math.Abs(t.Output(z+reach)-t.Output(z-reach)) / (2 * reach)
}

// logJacobian returns Σ ln |dz/dy|, which makes the likelihoods of different
// transforms comparable (Box and Cox, 1964).
func (t Transform) logJacobian(y []float64) float64 {
	const nearZero = 1e-3 // one run at the origin must not rule the square out
	sum := -float64(len(y)) * (math.Log(math.Abs(t.Unit)) + math.Log(t.Scale))
	for _, v := range y {
		switch u := (v - t.Origin) / t.Unit; t.Kind {
		case Log:
			sum -= math.Log(u)
		case Square:
			sum += math.Log(2 * max(u, nearZero))
		}
	}
	return sum
}

// AboutZero returns the logarithm or the square of an output that keeps one sign.
func AboutZero(kind string, y []float64) (Transform, bool) {
	near, far := slices.Min(y), slices.Max(y)
	if far <= 0 {
		near, far = far, near
	}
	if near/far < 0 || near/far == 0 && kind == Log {
		return Transform{}, false
	}
	return newTransform(kind, 0, far, y), true
}

// shiftedLogs returns logarithms whose origins lie beyond either end of the runs:
// a coarse ladder, or if current is a logarithm, fine steps around its origin.
func shiftedLogs(current Transform, y []float64) []Transform {
	const nearest, farthest = 0x1p-9, 0x1p4 // in standard deviations
	_, sd := MeanAndSD(y)
	var found []Transform
	add := func(sign, end, gap float64) {
		if origin := end - sign*gap; gap >= nearest*sd && gap <= farthest*sd && origin != end && !math.IsInf(origin, 0) {
			found = append(found, newTransform(Log, origin, sign*sd, y))
		}
	}
	for side, end := range []float64{slices.Min(y), slices.Max(y)} {
		sign := float64(1 - 2*side)
		switch {
		case current.Kind != Log:
			for gap := nearest; gap <= farthest; gap *= 2 {
				add(sign, end, gap*sd)
			}
		case current.Unit*sign > 0:
			for step := 2.0; step > 0.002; step /= 3 {
				add(sign, end, math.Abs(end-current.Origin)*(1+step))
				add(sign, end, math.Abs(end-current.Origin)/(1+step))
			}
		}
	}
	if t, ok := AboutZero(Log, y); ok {
		found = append(found, t)
	}
	return found
}

// pilesUp reports whether many runs share the least or the greatest value. The
// likelihood would then reward any transform that is steep there.
func pilesUp(y []float64) bool {
	sorted := slices.Sorted(slices.Values(y))
	n, k := len(y), max(1, len(y)/20)
	return sorted[0] == sorted[k] || sorted[n-1] == sorted[n-1-k]
}

// Outputs is Output for a column, in place. It is quicker, and may differ in the last bit.
func (t Transform) Outputs(z []float64) {
	if t.Kind != Log {
		for i, v := range z {
			z[i] = t.Output(v)
		}
		return
	}
	for i, v := range z {
		z[i] = math.FMA(t.Scale, min(v, t.Most), t.Shift)
	}
	linalg.Exp(z, z)
	linalg.Combine(z, t.Origin, []float64{t.Unit}, [][]float64{z})
}

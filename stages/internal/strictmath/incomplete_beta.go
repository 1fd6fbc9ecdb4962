package strictmath

import "math"

const (
	roundoff = 0x1p-53
	// The convergents of a continued fraction are kept between 1/huge and huge.
	huge = 0x1p52
)

// IncompleteBeta is the regularised incomplete beta function of two shapes above 0.
type IncompleteBeta struct{ a, b, logBeta, inverseBeta float64 }

// NewIncompleteBeta returns I_x(a, b) as a function of x.
func NewIncompleteBeta(a, b float64) IncompleteBeta {
	logBeta := Lbeta(a, b)
	return IncompleteBeta{a, b, logBeta, 1 / Exp(logBeta)}
}

// Mirrored swaps the shapes.
func (f IncompleteBeta) Mirrored() IncompleteBeta {
	f.a, f.b = f.b, f.a
	return f
}

// At is I_x(a, b).
func (f IncompleteBeta) At(x float64) float64 {
	switch {
	case x <= 0:
		return 0
	case x >= 1:
		return 1
	case f.suitsSeries(x) || x <= f.a/(f.a+f.b):
		return f.belowMean(x, 1-x)
	}
	return 1 - max(f.Mirrored().belowMean(1-x, x), roundoff)
}

func (f IncompleteBeta) suitsSeries(x float64) bool { return f.b*x <= 1 && x <= 0.95 }

// inRange reports whether a power with this logarithm can be formed, and B(a, b) too.
func (f IncompleteBeta) inRange(logPower float64) bool {
	return f.a+f.b < 171.624376956302725 && math.Abs(logPower) < 1024*math.Ln2
}

// belowMean is At where the expansions converge fast. rest is 1 − x.
func (f IncompleteBeta) belowMean(x, rest float64) float64 {
	a, b := f.a, f.b
	logPower := float64(a * Log(x))
	if f.suitsSeries(x) {
		sum := betaSeries(a, b, x)
		if f.inRange(logPower) {
			return float64(sum * f.inverseBeta * Pow(x, a))
		}
		return expOrZero(logPower - f.logBeta + Log(sum))
	}
	var fraction float64
	if float64(x*(a+b-2)) < a-1 {
		fraction = betaFraction(a, x, a+b, b-1, 1)
	} else {
		fraction = betaFraction(a, x/(1-x), b-1, a+b, -1) / rest
	}
	logRest := float64(b * Log(rest))
	if f.inRange(logPower) && f.inRange(logRest) {
		return float64(Pow(rest, b) * Pow(x, a) / a * fraction * f.inverseBeta)
	}
	return expOrZero(logPower + (logRest - f.logBeta) + Log(fraction/a))
}

func expOrZero(x float64) float64 {
	if x < -1075*math.Ln2 {
		return 0
	}
	return Exp(x)
}

// betaSeries is Σ (1−b)ₙ xⁿ / (n! (a+n)), with its two largest terms added last.
func betaSeries(a, b, x float64) float64 {
	power := (1 - b) * x
	first, second, sum := 1/a, power/(a+1), 0.0
	for n, term := 2.0, second; math.Abs(term) > roundoff*first; n++ {
		power *= (n - b) * x / n
		term = power / (a + n)
		sum += term
	}
	return sum + second + first
}

// convergents holds the last two numerators and denominators of a continued fraction.
type convergents struct{ p, q, pBefore, qBefore float64 }

// next appends the term numerator/(denominator + …).
func (c convergents) next(numerator, denominator float64) convergents {
	return convergents{
		mulAdd(c.pBefore, numerator, float64(c.p*denominator)), mulAdd(c.qBefore, numerator, float64(c.q*denominator)), c.p, c.q,
	}
}

func (c convergents) times(factor float64) convergents {
	return convergents{float64(c.p * factor), float64(c.q * factor), c.pBefore * factor, c.qBefore * factor}
}

// betaFraction is 1/(1 + d₁/(1 + d₂/(1 + …))), which covers both of Cephes's expansions:
//
//	d₂ₘ₊₁ = −z (a+m) (u + m step) / ((a+2m) (a+2m+1))
//	d₂ₘ₊₂ = z (m+1) (v − m step) / ((a+2m+1) (a+2m+2))
func betaFraction(a, z, u, v, step float64) float64 {
	c, value := convergents{1, 1, 0, 1}, 1.0
	low, middle, high := a, a+1, a+2
	for m := 1.0; m <= 301; m++ {
		c = c.next(-(z*a*u)/(low*middle), 1).next(z*m*v/(middle*high), 1)
		if c.q == 0 {
			break
		}
		if ratio := c.p / c.q; ratio != 0 {
			change := math.Abs((value - ratio) / ratio)
			if value = ratio; change < 3*roundoff {
				break
			}
		}
		a, u, v, low, middle, high = a+1, u+step, v-step, low+2, middle+2, high+2
		p, q := math.Abs(c.p), math.Abs(c.q)
		if p+q > huge {
			c = c.times(1 / huge)
		}
		if p < 1/huge || q < 1/huge {
			c = c.times(huge)
		}
	}
	return value
}

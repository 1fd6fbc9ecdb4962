package strictmath

import "math"

// The choice of expansion is SciPy's, after DLMF chapter 8 and Boost.

const mostTerms = 2000

// GammaBelow is the regularised incomplete gamma function P(a, x), for a > 0 and x >= 0.
func GammaBelow(a, x float64) float64 {
	switch {
	case x == 0:
		return 0
	case nearLargeShape(a, x):
		return temme(a, x, -1)
	case x > 1 && x > a:
		return 1 - GammaAbove(a, x)
	}
	return gammaSeries(a, x)
}

// GammaAbove is 1 − GammaBelow(a, x), accurate where that is small.
func GammaAbove(a, x float64) float64 {
	switch {
	case x == 0:
		return 1
	case math.IsInf(x, 1):
		return 0
	case nearLargeShape(a, x):
		return temme(a, x, 1)
	case x > 1.1 && x >= a:
		return gammaFraction(a, x)
	case x > 1.1, x > 0.5 && 1.1*x < a, x <= 0.5 && -0.4/Log(x) < a:
		return 1 - gammaSeries(a, x)
	}
	return smallGammaAbove(a, x)
}

func nearLargeShape(a, x float64) bool {
	distance := math.Abs(x-a) / a
	return a > 20 && a < 200 && distance < 0.3 || a > 200 && distance < 4.5/math.Sqrt(a)
}

// gammaFactor is xᵃ e⁻ˣ / Γ(a). Near x = a, Lanczos's approximation keeps its logarithms from cancelling.
func gammaFactor(a, x float64) float64 {
	const g = 6.024680040776729583740234375
	if math.Abs(a-x) > 0.4*a {
		return Exp(mulAdd(a, Log(x), -x) - Lgamma(a))
	}
	base := a + g - 0.5
	scale := math.Sqrt(base/math.E) / lanczosSum(a)
	if a < 200 && x < 200 {
		return scale * (Exp(a-x) * Pow(x/base, a))
	}
	return scale * Exp(mulAdd(a, log1pLessX((x-a-g+0.5)/base), x*(0.5-g)/base))
}

// lanczosSum is scaled by exp(−g). Above 1 it is evaluated in 1/a.
func lanczosSum(a float64) float64 {
	if a <= 1 {
		return horner(a, lanczosNum) / horner(a, lanczosDen)
	}
	num, den, z := 0.0, 0.0, 1/a
	for i := len(lanczosNum) - 1; i >= 0; i-- {
		num, den = mulAdd(num, z, lanczosNum[i]), mulAdd(den, z, lanczosDen[i])
	}
	return num / den
}

// log1pLessX is ln(1+x) − x.
func log1pLessX(x float64) (sum float64) {
	if math.Abs(x) >= 0.5 {
		return Log(1+x) - x
	}
	for n, power := 2.0, x; n < mostTerms; n++ {
		power *= -x
		term := power / n
		if sum += term; math.Abs(term) < roundoff*math.Abs(sum) {
			break
		}
	}
	return sum
}

// gammaSeries is P(a, x) by DLMF 8.11.4.
func gammaSeries(a, x float64) float64 {
	sum, term, rising := 1.0, 1.0, a
	for n := 0; n < mostTerms && term > roundoff*sum; n++ {
		rising++
		term = float64(term * (x / rising))
		sum += term
	}
	return sum * gammaFactor(a, x) / a
}

// gammaFraction is 1 − P(a, x) by the continued fraction DLMF 8.9.2.
func gammaFraction(a, x float64) float64 {
	factor := gammaFactor(a, x)
	if factor == 0 {
		return 0
	}
	excess := 1 - a
	denominator := x + excess + 1
	c := convergents{x + 1, denominator * x, 1, x}
	value := c.p / c.q
	for n := 1.0; n <= mostTerms; n++ {
		excess, denominator = excess+1, denominator+2
		if c = c.next(-excess*n, denominator); c.q != 0 {
			before := value
			if value = c.p / c.q; math.Abs((before-value)/value) <= roundoff {
				break
			}
		}
		if math.Abs(c.p) > huge {
			c = c.times(1 / huge)
		}
	}
	return float64(value * factor)
}

// smallGammaAbove is 1 − P(a, x) by DLMF 8.7.3, for x up to 1.1 and a up to 1.21.
func smallGammaAbove(a, x float64) float64 {
	sum, power := 0.0, 1.0
	for n := 1.0; n < mostTerms; n++ {
		power *= -x / n
		term := power / (a + n)
		if sum += term; math.Abs(term) <= roundoff*math.Abs(sum) {
			break
		}
	}
	logPower := float64(a * Log(x))
	return -padeExpm1(logPower-lgamma1p(a)) - float64(Exp(logPower-Lgamma(a))*sum)
}

// padeExpm1 is Cephes's eˣ − 1, whose last bits are not those of Expm1.
func padeExpm1(x float64) float64 {
	if math.Abs(x) > 0.5 {
		return Exp(x) - 1
	}
	z := x * x
	oddPart := float64(x * horner(z, expOdd))
	return 2 * (oddPart / (horner(z, expEven) - oddPart))
}

// lgamma1p is ln Γ(1+x) for x between 0 and 1.5, from −γx + Σ ζ(n) (−x)ⁿ / n.
func lgamma1p(x float64) float64 {
	if x > 0.5 {
		return Log(x) + lgamma1p(x-1)
	}
	sum, power := float64(-0.577215664901532860606512090082402431*x), -x
	for i, zeta := range zetaFromTwo {
		power *= -x
		term := zeta * power / float64(i+2)
		if sum += term; math.Abs(term) < roundoff*math.Abs(sum) {
			break
		}
	}
	return sum
}

// temme is the uniform expansion DLMF 8.12.3 and 8.12.4: P(a, x) for sign -1, and its complement for 1.
func temme(a, x, sign float64) float64 {
	eta := 0.0
	if x/a != 1 {
		eta = odd(x-a, math.Sqrt(-2*log1pLessX((x-a)/a)))
	}
	sum, scale, lastSize := 0.0, 1.0, math.MaxFloat64
	for k := range temmeCoefficients {
		row := &temmeCoefficients[k]
		c, power := row[0], 1.0
		for _, d := range row[1:] {
			power *= eta
			term := float64(d * power)
			if c += term; math.Abs(term) < roundoff*math.Abs(c) {
				break
			}
		}
		// The series is asymptotic, so it ends where its terms begin to grow.
		term := float64(c * scale)
		size := math.Abs(term)
		if size > lastSize {
			break
		}
		if sum += term; size < roundoff*math.Abs(sum) {
			break
		}
		scale, lastSize = scale/a, size
	}
	return mulAdd(0.5, Erfc(sign*eta*math.Sqrt(a/2)), sign*Exp(-0.5*a*eta*eta)*sum/math.Sqrt(2*math.Pi*a))
}

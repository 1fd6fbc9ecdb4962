package orthopoly

import (
	"cmp"
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/strictmath"
)

// recurrence gives A[k] and B[k] of a standardised law.
type recurrence func(k float64) (a, b float64)

func (r recurrence) upTo(degree int) (a, b []float64) {
	a, b = make([]float64, degree+1), make([]float64, degree+1)
	for k := range a {
		a[k], b[k] = r(float64(k))
	}
	return a, b[:degree]
}

// closedForm returns the recurrence of a classical law, or nil.
func closedForm(s dist.Spec) recurrence {
	switch s.Family {
	case "shifted":
		return closedForm(*s.Of) // The recurrence is that of the standardised input.
	case "uniform":
		return legendre
	case "normal":
		return hermite
	case "exponential":
		return laguerre(1)
	case "gamma":
		return laguerre(s.Params[0])
	case "beta":
		return jacobi(s.Params[0], s.Params[1])
	case "lognormal":
		return stieltjesWigert(s.Params[1])
	}
	return nil
}

func legendre(k float64) (a, b float64) {
	n := k + 1
	return 0, n * math.Sqrt(3/(float64(4*n*n)-1))
}

func hermite(k float64) (a, b float64) { return 0, math.Sqrt(k + 1) }

func laguerre(shape float64) recurrence {
	return func(k float64) (a, b float64) {
		return 2 * k / math.Sqrt(shape), math.Sqrt((k + 1) * (k + shape) / shape)
	}
}

// jacobi is for beta(p, q). On [0, 1] the monic recurrence has α_k = ζ_{2k} + ζ_{2k+1}
// and β_{k+1} = ζ_{2k+1} ζ_{2k+2}, with the ζ of the law's continued fraction.
func jacobi(p, q float64) recurrence {
	s := p + q
	mean, sd := p/s, math.Sqrt(p*q/(s+1))/s
	even := func(k float64) float64 { return k * (k - 1 + q) / ((2*k - 2 + s) * (2*k - 1 + s)) }
	return func(k float64) (a, b float64) {
		if k == 0 {
			return 0, 1
		}
		odd := (k + p) * (k - 1 + s) / ((2*k - 1 + s) * (2*k + s))
		return (even(k) + odd - mean) / sd, math.Sqrt(odd*even(k+1)) / sd
	}
}

// stieltjesWigert is for the lognormal law. With mean 1 and Q = exp(σ²), the monic
// recurrence has α_k = Q^(2k) + Q^(k-1) (Q^k - 1) and β_{k+1} = Q^(3k) (Q^(k+1) - 1).
func stieltjesWigert(sigma float64) recurrence {
	v := sigma * sigma
	variance := strictmath.Expm1(v)
	return func(k float64) (a, b float64) {
		return (strictmath.Expm1(2*k*v) + float64(strictmath.Exp((k-1)*v)*strictmath.Expm1(k*v))) / math.Sqrt(variance),
			strictmath.Exp(1.5*k*v) * math.Sqrt(strictmath.Expm1((k+1)*v)/variance)
	}
}

// Numerical is the name of a family that has no closed form.
const Numerical = "numerical"

// Name returns that of the family which For gives a law.
func Name(s dist.Spec) string {
	if s.Family == "shifted" {
		return Name(*s.Of)
	}
	return cmp.Or(map[string]string{
		"uniform": "Legendre", "normal": "Hermite", "exponential": "Laguerre", "gamma": "Laguerre", "beta": "Jacobi", "lognormal": "Stieltjes-Wigert",
	}[s.Family], Numerical)
}

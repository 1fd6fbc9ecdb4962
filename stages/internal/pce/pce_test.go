package pce

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
)

// cloud returns points and families that are orthonormal on them.
func cloud(rng *rand.Rand, n, d, degree int) ([][]float64, []orthopoly.Family) {
	x, families := make([][]float64, d), make([]orthopoly.Family, d)
	for j := range x {
		shift := rng.Float64()
		for range n {
			x[j] = append(x[j], shift+rng.Float64())
		}
		families[j] = orthopoly.FromPoints(x[j], nil, degree)
	}
	return x, families
}

func randomPoly(rng *rand.Rand, b Basis) Poly {
	p := Poly{Basis: b}
	for range b.Terms {
		p.Coef = append(p.Coef, rng.NormFloat64())
	}
	return p
}

func literal(p Poly, x [][]float64, row int) float64 {
	sum := 0.0
	for i, t := range p.Terms {
		product := p.Coef[i]
		for _, f := range t {
			psi := make([]float64, f.Degree+1)
			p.Families[f.Input].Eval(x[f.Input][row], psi)
			product *= psi[f.Degree]
		}
		sum += product
	}
	return sum
}

func TestIndexSetsEqualTheirDefinition(t *testing.T) {
	caps := []int{4, 1, 0, 4}
	for _, set := range []IndexSet{Total(0), Total(4), Tensor(2), {Degree: 4, Q: 0.5}, {Degree: 4, Q: 0.75}} {
		want := 0
		for code := range 5 * 2 * 5 {
			a, b, c := float64(code%5), float64(code/5%2), float64(code/10)
			norm := max(a, b, c)
			if !math.IsInf(set.Q, 1) {
				norm = math.Pow(math.Pow(a, set.Q)+math.Pow(b, set.Q)+math.Pow(c, set.Q), 1/set.Q)
			}
			if norm <= float64(set.Degree)+1e-9 {
				want++
			}
		}
		terms := set.Terms(caps)
		distinct := slices.CompactFunc(slices.Clone(terms), func(a, b Term) bool { return a.Key() == b.Key() })
		if len(terms) != want || len(distinct) != want || set.Count(caps) != float64(want) || len(terms[0]) != 0 {
			t.Errorf("%+v: %d terms, %d distinct, counted %v; want %d", set, len(terms), len(distinct), set.Count(caps), want)
		}
	}
}

func TestEvalAndChangeOfBasisEqualTheLiteralSum(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	x, families := cloud(rng, 2*BlockSize+3, 4, 4)
	_, others := cloud(rng, 100, 4, 4)
	full := NewBasis(families, Total(4))
	sparse := Basis{Families: families}
	for i, term := range full.Terms {
		if i == 0 || rng.IntN(3) == 0 {
			sparse.Terms = append(sparse.Terms, term)
		}
	}
	for _, b := range []Basis{full, sparse, NewBasis(families, Total(0))} {
		p := randomPoly(rng, b)
		for _, q := range []Poly{p, p.In(others)} {
			y, err := q.Eval(t.Context(), x)
			if err != nil {
				t.Fatal(err)
			}
			for row := range y {
				if want := literal(p, x, row); !(math.Abs(y[row]-want) < 1e-9) {
					t.Fatalf("%d terms, row %d: %v, want %v", len(q.Terms), row, y[row], want)
				}
			}
		}
	}
}

func TestQ2EqualsLeavingEachRunOut(t *testing.T) {
	const n = 30
	rng := rand.New(rand.NewPCG(3, 4))
	x, families := cloud(rng, n, 2, 3)
	b, y, mean := NewBasis(families, Total(3)), make([]float64, n), 0.0
	for i := range y {
		y[i] = math.Sin(3 * x[0][i] * x[1][i])
		mean += y[i] / n
	}
	without := func(column []float64, row int) []float64 { return slices.Delete(slices.Clone(column), row, row+1) }
	var missed, total float64
	for row := range n {
		fits, err := LeastSquares(t.Context(), b, [][]float64{without(x[0], row), without(x[1], row)}, [][]float64{without(y, row)})
		if err != nil {
			t.Fatal(err)
		}
		missed += math.Pow(y[row]-literal(fits[0].Poly, x, row), 2)
		total += (y[row] - mean) * (y[row] - mean)
	}
	fits, err := LeastSquares(t.Context(), b, x, [][]float64{y})
	if want := 1 - missed/total; err != nil || !(math.Abs(fits[0].Q2-want) < 1e-10) {
		t.Errorf("Q² = %v (%v), want %v", fits[0].Q2, err, want)
	}
}

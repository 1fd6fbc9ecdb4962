package sensitivity

import (
	"math"
	"math/bits"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// linearShapley is the closed form for Y = β·Z, from Var(E[Y|Z_U]) = c_Uᵀ Σ_UU⁻¹ c_U with c = Σβ.
func linearShapley(t *testing.T, sigma, beta []float64) []float64 {
	d := len(beta)
	explained := make([]float64, 1<<d)
	for set := 1; set < 1<<d; set++ {
		var block, c []float64
		for i := range d {
			if set>>i&1 == 0 {
				continue
			}
			c = append(c, linalg.Dot(sigma[i*d:(i+1)*d], beta))
			for j := range d {
				if set>>j&1 == 1 {
					block = append(block, sigma[i*d+j])
				}
			}
		}
		var solved mat.VecDense
		if err := solved.SolveVec(mat.NewDense(len(c), len(c), block), mat.NewVecDense(len(c), c)); err != nil {
			t.Fatal(err)
		}
		explained[set] = linalg.Dot(c, solved.RawVector().Data)
	}
	effects, all := make([]float64, d), 1<<d-1
	for set := range all {
		for j := range d {
			effects[j] += (explained[set|1<<j] - explained[set]) / float64(d*combin.Binomial(d-1, bits.OnesCount(uint(set)))) / explained[all]
		}
	}
	return effects
}

func TestCopulaShapleyMatchesTheLinearClosedForm(t *testing.T) {
	normal, err := dist.New(dist.Spec{Family: "normal", Params: []float64{0, 1}})
	if err != nil {
		t.Fatal(err)
	}
	covered, tried := 0, 0
	for _, d := range []int{1, 2, 3, 8, 9, 12} {
		draws := random.New(1, d, "linear")
		c, beta := Copula{Correlation: make([]float64, d*d)}, make([]float64, d)
		for i := range d {
			c.Marginals, beta[i] = append(c.Marginals, normal), draws.Normal(i)
			for j := range d {
				c.Correlation[i*d+j] = math.Pow(-0.8, math.Abs(float64(i-j)))
			}
		}
		model := func(y []float64, x [][]float64) { linalg.Combine(y, 0, beta, x) }
		got, err := c.Shapley(t.Context(), func() Model { return model }, draws.Sub(0))
		if err != nil {
			t.Fatal(err)
		}
		worst := 0.0
		for j, want := range linearShapley(t, c.Correlation, beta) {
			worst = max(worst, math.Abs(got[j].Value-want))
			if tried++; got[j].Lo <= want && want <= got[j].Hi {
				covered++
			}
		}
		if t.Logf("%d inputs: largest error %.2g", d, worst); !(worst < 0.01) {
			t.Errorf("%d inputs: an effect is off by %v", d, worst)
		}
	}
	if covered < tried*4/5 {
		t.Errorf("%d of %d intervals hold the truth", covered, tried)
	}
}

func TestScoresMapAsTheQuantileDoes(t *testing.T) {
	for _, spec := range []dist.Spec{
		{Family: "lognormal", Params: []float64{1, 0.5}},
		{Family: "discrete", Values: []float64{5, 1, 2}, Weights: []float64{1, 2, 4}},
		{Family: "discrete", Values: []float64{0, 1, 2}, Weights: []float64{1, 2, 4}, Labels: []string{"p", "q", "r"}, Order: []float64{2, 0, 1}},
	} {
		d, err := dist.New(spec)
		if err != nil {
			t.Fatal(err)
		}
		q, got := dist.NewScoreQuantile(d), []float64{0}
		for z := -5.0; z < 5; z += 0.0371 {
			q.Apply(got, []float64{z})
			if want := d.Quantile(dist.NormalCDF(z)); !(math.Abs(got[0]-want) <= 1e-5*want) {
				t.Fatalf("%v at score %v: %v, want %v", spec, z, got[0], want)
			}
		}
	}
}

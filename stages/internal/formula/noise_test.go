package formula

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

func noise(sd float64) *Expr { return op("noise", number(sd)) }

func drawn(t *testing.T, seed int64, rows int, lets, outputs map[string]*Expr) [][]float64 {
	t.Helper()
	p, err := Compile(lets, outputs)
	if err != nil || !p.Draws() {
		t.Fatalf("got %+v, %v", p, err)
	}
	columns, err := p.Run(t.Context(), nil, rows, random.New(seed, 0, "e"), nil)
	if err != nil {
		t.Fatal(err)
	}
	return columns
}

func TestNoiseIsNormalAndIndependent(t *testing.T) {
	const rows = 20_000
	limit := 5 / math.Sqrt(rows) // five standard errors of a mean or a correlation
	one := noise(1)
	columns := drawn(t, 1, rows, map[string]*Expr{"a": one}, map[string]*Expr{
		"a": op("+", op("*", number(0), name("a")), one), "b": one, "c": name("a"),
		"d": op("/", op("-", noise(3), noise(4)), number(5)),
	})
	for i, y := range columns {
		mean, sd := stat.MeanStdDev(y, nil)
		errs := []float64{mean, sd - 1, stat.ExKurtosis(y, nil) / math.Sqrt(24)}
		for _, lag := range []int{1, blockRows} {
			errs = append(errs, stat.Correlation(y[lag:], y[:rows-lag], nil))
		}
		for _, other := range columns[:i] {
			errs = append(errs, stat.Correlation(y, other, nil))
		}
		if slices.ContainsFunc(errs, func(e float64) bool { return !(math.Abs(e) < limit) }) {
			t.Errorf("output %d: errors %v, limit %v", i, errs, limit)
		}
	}
}

func TestNoiseDependsOnSeedSiteAndRowAlone(t *testing.T) {
	lets := map[string]*Expr{"e": noise(1), "f": noise(2)}
	y := op("+", name("e"), noise(1))
	want := drawn(t, 1, 700, lets, map[string]*Expr{"y": y})[0]

	// So many registers make the blocks smaller, and e is now compiled before y.
	wide := op("sum", name("f"), name("e"))
	for range 3000 {
		wide.Args = append(wide.Args, noise(1))
	}
	got := drawn(t, 1, 900, lets, map[string]*Expr{"a": wide, "y": y, "z": op("-", name("e"), name("e"))})
	if !slices.Equal(got[1][:700], want) {
		t.Error("more rows and outputs changed the noise")
	}
	if slices.Min(got[2]) != 0 || slices.Max(got[2]) != 0 {
		t.Error("a let has two values at one point")
	}
	if drawn(t, 2, 1, lets, map[string]*Expr{"y": y})[0][0] == want[0] {
		t.Error("the seed makes no difference")
	}
}

func TestNoiseEdges(t *testing.T) {
	got := drawn(t, 1, 1, nil, map[string]*Expr{"a": noise(-1), "b": noise(math.NaN()), "c": noise(0)})
	if !math.IsNaN(got[0][0]) || !math.IsNaN(got[1][0]) || got[2][0] != 0 {
		t.Errorf("got %v, want NaN, NaN and 0", got)
	}
	if x, err := Constant(noise(1)); err == nil {
		t.Errorf("noise is the constant %v", x)
	}
}

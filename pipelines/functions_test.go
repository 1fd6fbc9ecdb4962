package pipelines

import (
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"gonum.org/v1/gonum/mat"
)

// A function is a file of testdata/functions with its twin. It reads and draws the file's
// inputs with no code of the product, so that it can judge it.
type function struct {
	name, set string
	text      string // the inputs and model.f
	eval      twin
	inputs    []input
	// The inputs at the places correlated have a Gaussian copula, with this Cholesky factor.
	correlated []int
	factor     mat.TriDense
}

type input struct {
	name string
	law
}

// functionsNamed reads a list with commas of names, sets and "all".
func functionsNamed(t testing.TB, list string) (chosen []function) {
	t.Helper()
	asked, known := strings.Split(list, ","), append([]string{"all"}, sets...)
	for _, set := range sets {
		for _, name := range slices.Sorted(maps.Keys(twins[set])) {
			known = append(known, name)
			if !slices.ContainsFunc(asked, func(a string) bool { return a == name || a == set || a == "all" }) {
				continue
			}
			text, err := os.ReadFile("testdata/functions/" + name + ".hcl")
			if err != nil {
				t.Fatal(err)
			}
			f := function{name: name, set: set, text: string(text), eval: twins[set][name]}
			f.readInputs(t)
			chosen = append(chosen, f)
		}
	}
	if len(chosen) == 0 || slices.ContainsFunc(asked, func(a string) bool { return !slices.Contains(known, a) }) {
		t.Fatalf("%q has an unknown name or chooses no function; choose from %v", list, known)
	}
	return chosen
}

// readInputs reads the input blocks, and then the correlation blocks, which give a rank to a pair.
func (f *function) readInputs(t testing.TB) {
	t.Helper()
	file, problems := hclsyntax.ParseConfig([]byte(f.text), f.name+".hcl", hcl.InitialPos)
	if problems.HasErrors() {
		t.Fatal(problems)
	}
	blocks := file.Body.(*hclsyntax.Body).Blocks
	for _, b := range blocks {
		if b.Type == "input" {
			f.inputs = append(f.inputs, input{b.Labels[0], readLaw(t, b.Body.Attributes["distribution"].Expr)})
		}
	}
	correlations := map[[2]int]float64{}
	for _, b := range blocks {
		if b.Type != "correlation" {
			continue
		}
		var pair []int
		for _, name := range constant(t, b.Body.Attributes["inputs"].Expr).AsValueSlice() {
			i := slices.IndexFunc(f.inputs, func(in input) bool { return in.name == name.AsString() })
			if !slices.Contains(f.correlated, i) {
				f.correlated = append(f.correlated, i)
			}
			pair = append(pair, slices.Index(f.correlated, i))
		}
		rank := b.Body.Attributes["rank"]
		if len(pair) != 2 || rank == nil {
			t.Fatalf("%s: a twin takes only two inputs and their rank", b.DefRange())
		}
		correlations[[2]int(pair)] = 2 * math.Sin(math.Pi*numbers(t, rank.Expr)[0]/6)
	}
	if len(f.correlated) == 0 {
		return
	}
	matrix := mat.NewSymDense(len(f.correlated), nil)
	for i := range f.correlated {
		matrix.SetSym(i, i, 1)
	}
	for pair, r := range correlations {
		matrix.SetSym(pair[0], pair[1], r)
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(matrix) {
		t.Fatalf("%s: the correlations contradict each other", f.name)
	}
	cholesky.LTo(&f.factor)
}

// draw fills x with a random point of the inputs' law.
func (f *function) draw(rng *rand.Rand, x []float64) {
	for i := range f.inputs {
		x[i] = f.inputs[i].draw(rng)
	}
	for _, i := range f.correlated {
		x[i] = rng.NormFloat64()
	}
	// Backwards, as each score is a sum of those before it.
	for row, i := range slices.Backward(f.correlated) {
		score := 0.0
		for column, j := range f.correlated[:row+1] {
			score += f.factor.At(row, column) * x[j]
		}
		x[i] = f.inputs[i].quantile(math.Erfc(-score/math.Sqrt2) / 2)
	}
}

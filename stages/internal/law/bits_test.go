package law

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/density"
	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/formula"
	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// A bitLedger has a line for each set of points: the hash of their bits, and their name.
type bitLedger struct {
	t     *testing.T
	lines []string
}

const ledgerPoints = 10_000

func (l *bitLedger) check(err error) {
	l.t.Helper()
	if err != nil {
		l.t.Fatal(err)
	}
}

func (l *bitLedger) add(name string, columns ...[]float64) {
	values := slices.Concat(columns...)
	for i, v := range values {
		if math.IsNaN(v) {
			values[i] = math.NaN() // Processors make different ones, and none is ever stored.
		}
	}
	hash := sha256.New()
	l.check(binary.Write(hash, binary.LittleEndian, values))
	l.lines = append(l.lines, fmt.Sprintf("%x %s", hash.Sum(nil)[:12], name))
}

func (l *bitLedger) dist(s dist.Spec) dist.Dist {
	d, err := dist.New(s)
	l.check(err)
	return d
}

func (l *bitLedger) sample(name string, joint *Law) {
	joint.Inputs = strings.Split("abcdefgh", "")[:len(joint.Marginals)]
	x := design.Sobol(random.New(1, 0, name), ledgerPoints, len(joint.Marginals))
	l.check(joint.Transform(l.t.Context(), x))
	l.add(name, x...)
}

// marginal adds a sample of a law, and the nodes of a grid.
func (l *bitLedger) marginal(s dist.Spec) {
	l.sample(s.String(), &Law{Marginals: []dist.Spec{s}})
	family, err := orthopoly.For(l.dist(s), 5)
	l.check(err)
	nodes, _ := family.Gauss(family.Degree() + 1)
	l.add("nodes of "+s.String(), nodes)
}

// correlated adds a sample in which all pairs have one correlation, which solve turns into that of their scores.
func (l *bitLedger) correlated(name string, solve func(a, b dist.Dist) float64, specs ...dist.Spec) {
	d := len(specs)
	joint := &Law{Marginals: specs, Copula: slices.Repeat([]float64{1}, d*d)}
	for i := range d {
		for j := range i {
			r := solve(l.dist(specs[j]), l.dist(specs[i]))
			joint.Copula[i*d+j], joint.Copula[j*d+i] = r, r
		}
	}
	l.sample(name, joint)
}

func (l *bitLedger) compare(path string) {
	text, err := os.ReadFile(path)
	l.check(err)
	want := slices.DeleteFunc(strings.Split(strings.TrimSpace(string(text)), "\n"), func(line string) bool { return line[0] == '#' })
	for _, line := range l.lines {
		if !slices.Contains(want, line) {
			l.t.Errorf("%s lacks: %s", path, line)
		}
	}
	if len(want) != len(l.lines) {
		l.t.Errorf("%s has %d hashes, and the test made %d", path, len(want), len(l.lines))
	}
}

func specOf(family string, params ...float64) dist.Spec {
	return dist.Spec{Family: family, Params: params}
}

func specOn(family string, of dist.Spec, params ...float64) dist.Spec {
	return dist.Spec{Family: family, Of: &of, Params: params}
}

var (
	threeLevels = dist.Spec{Family: "discrete", Values: []float64{0.1, 2, 7.3}, Weights: []float64{3, 1, 2.2}}
	fourLevels  = dist.Spec{Family: "discrete", Values: []float64{1, 2, 3, 5}}
)

func (l *bitLedger) addReleased() {
	grid, heights := []float64{-1.3, 0.1, 0.7, 2.9}, []float64{0.2, 1.7, 0.9, 0}
	for _, s := range []dist.Spec{
		specOf("uniform", 0.3, 7.1), specOf("normal", 1.1, 0.7), specOf("lognormal", 0.3, 0.45), specOf("loguniform", 0.03, 9),
		specOf("triangular", 0.1, 0.9, 3.3), specOf("exponential", 1.3), specOf("gumbel", 0.7, 0.3),
		specOf("weibull", 1.7, 2.1), specOf("weibull", 0.6, 1.1), specOf("weibull", 31, 1.2),
		specOf("gamma", 0.3, 1.7), specOf("gamma", 2.5, 0.7), specOf("gamma", 45, 0.03), specOf("gamma", 900, 0.0013),
		specOf("beta", 2.3, 5.1, 0.1, 3), specOf("beta", 0.4, 0.7, 0, 2), specOf("beta", 310, 120, 0, 1.7),
		threeLevels, {Family: "tabulated", Values: grid, Weights: heights}, {Family: "tabulated", Values: grid, Weights: heights, Log: true},
	} {
		l.marginal(s)
		l.marginal(specOn("truncated", s, 0.9, 2.3))
	}
	l.correlated("ranks", func(a, b dist.Dist) float64 { return density.NewSpearman(a, b).Normal(0.37) },
		specOf("normal", 1, 2), specOf("lognormal", 0.1, 0.3), threeLevels, specOf("gamma", 3.3, 2), fourLevels, specOf("uniform", 0, 3))
	draws := random.New(2, 0, "designs")
	l.add("halton", design.Halton(draws, ledgerPoints, 5)...)
	l.add("lhs", design.Latin(draws, ledgerPoints, 5)...)
	l.add("random", design.Random(draws, ledgerPoints, 5)...)
	l.add("saltelli", design.Saltelli(draws, ledgerPoints, 2, true)...)
	x := [][]float64{make([]float64, ledgerPoints), make([]float64, ledgerPoints)}
	for i := range x[0] {
		x[0][i], x[1][i] = draws.Normal(i)*float64(1+i%7*(i%5)), draws.Sub(1).Normal(i)
	}
	l.add("normal draws", x...)
	functions := formula.Functions()
	for _, name := range slices.Sorted(maps.Keys(functions)) {
		if !strings.Contains(" pow cbrt exp expm1 ln log log10 log2 log1p sin cos tan asin acos atan atan2 sinh cosh tanh "+
			"asinh acosh atanh hypot erf erfc erfinv gamma lgamma ", " "+name+" ") {
			continue
		}
		call := &formula.Expr{Op: name, Args: []*formula.Expr{{Name: "a"}, {Name: "b"}}[:functions[name].Max]}
		program, err := formula.Compile(nil, map[string]*formula.Expr{"y": call})
		l.check(err)
		y, err := program.Run(l.t.Context(), x[:len(call.Args)], ledgerPoints, draws, nil)
		l.check(err)
		l.add("formula "+name, y...)
	}
}

// addLater adds what the first release did not have.
func (l *bitLedger) addLater() {
	bins := dist.Spec{Family: "histogram", Values: []float64{0.1, 0.7, 1.9, 2.3, 5}, Weights: []float64{3, 0, 1.3, 2}}
	for _, s := range []dist.Spec{
		bins, specOn("truncated", bins, 0.3, 3.1), specOf("integer", -3, 9), specOf("integer", 7, 100_003),
		{Family: "empirical", Values: []float64{0.3, 1.1, 1.1, 2.7, 9.1}}, specOn("shifted", specOf("weibull", 1.3, 2.1), 0.7),
		{Family: "truncated", Of: new(specOf("normal", 1.1, 0.7)), Params: []float64{0.3}, Open: "hi"},
	} {
		l.marginal(s)
	}
	for _, family := range []string{"uniform", "lognormal", "gamma", "weibull", "gumbel"} {
		s, err := dist.FromMoments(family, 3.7, 1.3)
		l.check(err)
		l.marginal(s)
	}
	l.correlated("pearson", func(a, b dist.Dist) float64 { return density.NewPearson(a, b).Normal(0.37) },
		specOf("weibull", 1.7, 2), specOf("lognormal", 0.1, 0.3), threeLevels, fourLevels)
	sine := &formula.Expr{Op: "sin", Args: []*formula.Expr{{Name: "a"}}}
	l.sample("constrained", &Law{
		Marginals: []dist.Spec{specOf("lognormal", 0.1, 0.3), specOf("gumbel", 0.7, 0.3)}, Copula: []float64{1, 0.3, 0.3, 1},
		Constraint: &Constraint{Condition: &formula.Expr{Op: "<", Args: []*formula.Expr{sine, {Name: "b"}}}},
	})
}

// The integration tests of strictmath run this one on other processors.
func TestBitsAreFixed(t *testing.T) {
	released, later := &bitLedger{t: t}, &bitLedger{t: t}
	released.addReleased()
	released.compare("testdata/released_bits.txt")
	later.addLater()
	later.compare("testdata/later_bits.txt")
}

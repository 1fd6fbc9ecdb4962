package pipelines

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

const noisyInputs = 9

// A noisyTable has uniform inputs, and an output with noise of standard deviation 0.25.
type noisyTable struct {
	x *mat.Dense // The first column is 1.
	y []float64
}

func newNoisyTable(rng *rand.Rand, rows int, signal twin) noisyTable {
	table := noisyTable{mat.NewDense(rows, 1+noisyInputs, nil), make([]float64, rows)}
	for k := range rows {
		row := table.x.RawRowView(k)
		row[0] = 1
		for i := range noisyInputs {
			row[1+i] = rng.Float64()
		}
		table.y[k] = signal(row[1:]) + 0.25*rng.NormFloat64()
	}
	return table
}

// block writes the table into the lab, and returns the stage that reads it.
func (n noisyTable) block(l *lab, name string) string {
	var csv strings.Builder
	for i := range noisyInputs {
		fmt.Fprintf(&csv, "x%d,", i+1)
	}
	csv.WriteString("y\n")
	for k, y := range n.y {
		for _, v := range n.x.RawRowView(k)[1:] {
			fmt.Fprintf(&csv, "%g,", v)
		}
		fmt.Fprintln(&csv, y)
	}
	if err := os.WriteFile(filepath.Join(l.dir, name+".csv"), []byte(csv.String()), 0o666); err != nil {
		l.t.Fatal(err)
	}
	return fmt.Sprintf("table %q {\n  file    = \"%[1]s.csv\"\n  outputs = [\"y\"]\n}\n", name)
}

// noisyScores have an entry for each table: the fit's Q², and R² on fresh rows of the fit and of a straight line.
type noisyScores struct{ q2, fresh, line []float64 }

func fitNoisyTables(t *testing.T, solver string, tables, rows int, signal twin) (s noisyScores) {
	for k := range tables {
		l, rng := newLab(t), rand.New(rand.NewPCG(uint64(rows), uint64(k)))
		runs, fresh := newNoisyTable(rng, rows, signal), newNoisyTable(rng, 2000, signal)
		text := runs.block(l, "runs") + fresh.block(l, "fresh") + fmt.Sprintf(`
fit "f" {
  from   = table.runs
  solver = %q
}
evaluate "fresh" {
  from  = table.fresh
  model = fit.f
}
`, solver)
		s.q2 = append(s.q2, value(resultOf(t, l.run(text, seed(1)), "fit.f"), "q2"))
		names, columns := l.table(text, "evaluate.fresh")
		s.fresh = append(s.fresh, stat.RSquaredFrom(columns[slices.Index(names, "y")], fresh.y, nil))

		var slopes, line mat.VecDense
		if err := slopes.SolveVec(runs.x, mat.NewVecDense(rows, runs.y)); err != nil {
			t.Fatal(err)
		}
		line.MulVec(fresh.x, &slopes)
		s.line = append(s.line, stat.RSquaredFrom(line.RawVector().Data, fresh.y, nil))
	}
	t.Logf("Q² %.2f, fresh R² %.2f, a line's %.2f", s.q2, s.fresh, s.line)
	return s
}

func medianGap(a, b []float64) float64 {
	gaps := make([]float64, len(a))
	for k := range gaps {
		gaps[k] = a[k] - b[k]
	}
	return median(gaps)
}

// Even the true function's R² on n such rows scatters by about 0.7/√n, which is 0.1 at 50 rows.
// No Q² can do better on one table, so that size takes the median gap of several.
// TestNoisyLineIsFittedAsALine checks 100 rows.
func TestQ2IsR2OnFreshRows(t *testing.T) {
	bent := func(x []float64) float64 { return x[0] + math.Abs(x[1]-0.4) + 0.5*x[0]*x[2] }
	for rows, tables := range map[int]int{50: 7, 1000: 1} {
		t.Run(fmt.Sprint(rows, " rows"), func(t *testing.T) {
			s := fitNoisyTables(t, "auto", tables, rows, bent)
			wantAtMost(t, "gap between Q² and fresh R²", math.Abs(medianGap(s.q2, s.fresh)), 0.1)
		})
	}
}

// A fit that follows noise, as "bayes" does, has a Q² below 0, and rightly so.
func TestPureNoiseHasNoQ2(t *testing.T) {
	for _, solver := range []string{"auto", "bayes", "network", "kriging"} {
		t.Run(solver, func(t *testing.T) {
			s := fitNoisyTables(t, solver, 3, 100, func([]float64) float64 { return 0 })
			wantAtMost(t, "median Q²", median(s.q2), 0.1)
			if solver != "bayes" {
				wantAtMost(t, "size of the median Q²", math.Abs(median(s.q2)), 0.1)
				wantAtMost(t, "size of the median R² on fresh rows", math.Abs(median(s.fresh)), 0.1)
			}
		})
	}
}

func TestNoisyLineIsFittedAsALine(t *testing.T) {
	s := fitNoisyTables(t, "auto", 3, 100, func(x []float64) float64 { return x[0] + 0.5*x[1] })
	wantAtMost(t, "fresh R² lost against a straight line", medianGap(s.line, s.fresh), 0.05)
	wantAtMost(t, "gap between Q² and fresh R²", math.Abs(medianGap(s.q2, s.fresh)), 0.1)
}

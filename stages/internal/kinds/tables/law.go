package tables

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/density"
	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

const (
	// With ampleRows, the rows describe dependent inputs better than a copula does.
	ampleRows = 2000
	// testedRows bounds the cost of the test of independence, which then still
	// finds a correlation of about 0.03.
	testedRows = 20_000
	// A column is discrete if it has at most fewLevels values, which repeat.
	fewLevels = 20
)

// chooseLaw settles the form of the estimated law, and returns the shape of its points.
func (t *dataTable) chooseLaw() stage.Shape {
	x, rows := t.runs.X, t.runs.Rows()
	if t.form = t.Law; t.form == "auto" {
		tested := x
		if rows > testedRows {
			tested = dataset.PickRows(x, random.Fixed("independence").Choose(rows, testedRows))
		}
		dependent := density.Dependent(tested, 0.01)
		if t.form = "independent"; dependent {
			t.form = "copula"
		}
		if dependent && rows >= ampleRows {
			t.form = "rows"
		} else if t.strays(dependent) {
			t.form, t.strayForm = "rows", t.form
		}
	}
	out := stage.Shape{Inputs: t.law.Inputs, Dependent: t.form != "independent"}
	for j := range x {
		out.Levels = append(out.Levels, len(t.levels(j)))
	}
	return out
}

// strays reports whether a copula, or else independence, would put points where the table has no rows.
// The points take the rows' own values, so that only the dependence is tested.
func (t *dataTable) strays(copula bool) bool {
	const leastRows, mostRows, rowsPerInput, level = 20, 500, 3, 0.002
	draws := random.Fixed("strays")
	x := dataset.PickRows(t.runs.X, draws.Choose(t.runs.Rows(), min(t.runs.Rows(), mostRows)))
	for j, labels := range t.labels {
		if len(labels) > 2 { // The order of labels means nothing, and a copula chooses its own.
			x[j] = nil
		}
	}
	x = slices.DeleteFunc(x, func(column []float64) bool { return column == nil })
	if len(x) < 2 {
		return false
	}
	rows := distinctRows(x)
	if len(rows[0]) < max(leastRows, rowsPerInput*len(x)) {
		return false
	}
	points := design.Even(draws.Sub(1), mostRows, len(x))
	if copula && density.Correlate(points, density.RankCopula(x)) != nil {
		return true
	}
	for j, column := range points {
		sorted := slices.Sorted(slices.Values(x[j]))
		for i, u := range column {
			column[i] = sorted[min(int(u*float64(len(sorted))), len(sorted)-1)]
		}
	}
	return density.Strays(rows, points, copula, level)
}

// distinctRows returns each row once, in an order that has nothing of the file's.
func distinctRows(x [][]float64) [][]float64 {
	hashes, seen := make([]uint64, len(x[0])), map[uint64]bool{}
	var rows []int
	for i := range hashes {
		var row []float64
		for _, column := range x {
			row = append(row, column[i])
		}
		sum := sha256.Sum256(dataset.ColumnBytes(row))
		if hashes[i] = binary.BigEndian.Uint64(sum[:]); !seen[hashes[i]] {
			rows, seen[hashes[i]] = append(rows, i), true
		}
	}
	slices.SortFunc(rows, func(a, b int) int { return cmp.Compare(hashes[a], hashes[b]) })
	return dataset.PickRows(x, rows)
}

// levels returns the sorted values of a discrete input, or nil.
func (t *dataTable) levels(j int) []float64 {
	if t.labels[j] != nil {
		return dataset.DistinctUpTo(t.runs.X[j], len(t.labels[j]))
	}
	return dataset.DistinctUpTo(t.runs.X[j], min(fewLevels, t.runs.Rows()/2))
}

func (t *dataTable) estimateLaw(ctx context.Context) (*law.Law, error) {
	l, err := t.estimate(ctx, t.form, true)
	if err == nil && (t.strayForm != "" || t.form != "rows" && slices.ContainsFunc(t.runs.X, hasSpike)) {
		l.Smooth, err = t.estimate(ctx, cmp.Or(t.strayForm, t.form), false)
	}
	return l, err
}

// estimate returns a law of some form. With keepSpikes, an input that has one takes only the rows' values.
func (t *dataTable) estimate(ctx context.Context, form string, keepSpikes bool) (*law.Law, error) {
	x := t.runs.X
	l := &law.Law{Inputs: t.law.Inputs, Marginals: make([]dist.Spec, len(x)), Evidence: &law.Evidence{Rows: len(x[0]), Share: 1}}
	faults := make([]error, len(x))
	if err := parallel.For(ctx, len(x), func(j int) { l.Marginals[j], faults[j] = t.marginal(j, keepSpikes) }); err != nil {
		return nil, err
	}
	for j, err := range faults {
		if err != nil {
			return nil, problem.New("file", "No distribution for this input", "%s: %v\nRescale it, or declare it in an input block.", l.Inputs[j], err)
		}
	}
	switch form {
	case "copula":
		l.Copula = density.RankCopula(l.RankLabels(x))
	case "rows":
		l.Rows = x
	}
	return l, nil
}

// marginal is a narrow kernel estimate, reflected one mean gap beyond the extremes:
// a fit is not to be trusted further out.
func (t *dataTable) marginal(j int, keepSpike bool) (dist.Spec, error) {
	const decades = 1000 // a wider ratio is estimated in ln x
	x := t.runs.X[j]
	lo, hi := slices.Min(x), slices.Max(x)
	gap := (hi - lo) / float64(len(x))
	bounds := dist.Spec{Family: "uniform", Params: []float64{lo - gap, hi + gap}}
	switch levels := t.levels(j); {
	case levels != nil:
		bounds = dist.Spec{Family: "discrete", Values: levels}
	case keepSpike && hasSpike(x):
		bounds = dist.Spec{Family: "discrete", Values: dataset.DistinctUpTo(x, len(x))}
	case lo > 0 && hi > decades*lo && 2*countBelow(x, hi/30) > len(x):
		bounds = dist.Spec{Family: "loguniform", Params: []float64{lo, hi}}
	case lo >= 0:
		bounds.Params[0] = max(lo-gap, lo/2)
	case hi <= 0:
		bounds.Params[1] = min(hi+gap, hi/2)
	}
	parent, err := dist.New(bounds)
	if err != nil {
		return dist.Spec{}, err
	}
	spec, _ := density.Marginal(x, parent, density.Bandwidth{Factor: 0.5})
	spec.Labels = t.labels[j]
	return spec, nil
}

// hasSpike reports whether many rows share one value, as of an ingredient that is often left out. A kernel
// would smear those rows over values that none has. With ample rows it is too narrow to matter.
func hasSpike(x []float64) bool {
	const leastShare, leastRows = 0.2, 8
	if len(x) >= ampleRows {
		return false
	}
	counts, most := map[float64]int{}, 0
	for _, v := range x {
		counts[v]++
		most = max(most, counts[v])
	}
	return float64(most) >= max(leastRows, leastShare*float64(len(x)))
}

func countBelow(x []float64, limit float64) int {
	n := 0
	for _, v := range x {
		if v < limit {
			n++
		}
	}
	return n
}

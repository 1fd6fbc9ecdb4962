package ensemble

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"sync"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
)

// blockRows is how many points are evaluated together.
const blockRows = 256

// An evaluator writes a function's values at up to blockRows points. It serves one goroutine.
type evaluator = func(y []float64, x [][]float64)

// A Member is one fitted function: one or more cores, on common scales.
type Member struct {
	Family string `json:"family"`
	Scales
	// Cores are of the family's type. Several are averaged, less the outliers at each point.
	Cores []Core `json:"cores"`
	// Scalar is set where the scales are applied by package math. Points that the first
	// release chose by such a fit depend on its last bits.
	Scalar bool `json:"scalar,omitempty"`

	idle evaluators
}

// Scales are those on which a fit sees the inputs and the output.
type Scales struct {
	Features  Features        `json:"features"`
	Transform bayes.Transform `json:"transform"`
}

// A Core is a function from features to the transformed output.
type Core interface {
	Evaluator(rows int) evaluator
	Suits(inputs int) bool
}

// UnmarshalJSON gives each core the type of its family.
func (m *Member) UnmarshalJSON(data []byte) error {
	type plain Member
	stored := struct {
		*plain
		Cores []json.RawMessage `json:"cores"`
	}{plain: (*plain)(m)}
	if err := json.Unmarshal(data, &stored); err != nil {
		return err
	}
	i := slices.Index(Families(), m.Family)
	if i < 0 {
		return fmt.Errorf("this tailwise has no fits of the family %q", m.Family)
	}
	for _, raw := range stored.Cores {
		core := families[i].newCore()
		if err := json.Unmarshal(raw, core); err != nil {
			return err
		}
		m.Cores = append(m.Cores, core)
	}
	return nil
}

func (m *Member) suits(inputs int) bool {
	return m != nil && len(m.Cores) > 0 && len(m.Features) > 0 &&
		!slices.ContainsFunc(m.Features, func(f Feature) bool { return f.Input < 0 || f.Input >= inputs }) &&
		!slices.ContainsFunc(m.Cores, func(c Core) bool { return !c.Suits(len(m.Features)) })
}

func (m *Member) evaluator() evaluator {
	features, values := dataset.NewColumns(len(m.Features), blockRows), dataset.NewColumns(len(m.Cores), blockRows)
	var cores []evaluator
	for _, c := range m.Cores {
		cores = append(cores, c.Evaluator(blockRows))
	}
	return func(y []float64, x [][]float64) {
		z, each := dataset.RowRange(features, 0, len(y)), dataset.RowRange(values, 0, len(y))
		for j, f := range m.Features {
			if m.Scalar {
				z[j] = bayes.InputScale{Warp: f.Warp, Origin: f.Origin}.Column(x[j])
			} else {
				f.apply(z[j], x)
			}
		}
		for k, core := range cores {
			core(each[k], z)
		}
		if trimmedMean(y, each); !m.Scalar {
			m.Transform.Outputs(y)
			return
		}
		for i, v := range y {
			y[i] = m.Transform.Output(v)
		}
	}
}

// trimmedMean writes the mean of the middle third or so of each row. It reorders the rows' entries.
func trimmedMean(dst []float64, columns [][]float64) {
	for range len(columns) / 3 {
		last := len(columns) - 1
		for _, column := range columns[:last] {
			linalg.Order(column, columns[last])
		}
		for _, column := range columns[1:last] {
			linalg.Order(columns[0], column)
		}
		columns = columns[1:last]
	}
	linalg.Combine(dst, 0, slices.Repeat([]float64{1 / float64(len(columns))}, len(columns)), columns)
}

// Eval returns the output at the points x.
func (m *Member) Eval(ctx context.Context, x [][]float64) ([]float64, error) {
	return m.idle.evaluate(ctx, m.evaluator, x)
}

// evaluators are kept from call to call, as one may take longer to make than to use.
type evaluators struct{ pool sync.Pool }

func (idle *evaluators) evaluate(ctx context.Context, newEvaluator func() evaluator, x [][]float64) ([]float64, error) {
	y := make([]float64, len(x[0]))
	return y, parallel.For(ctx, (len(y)+blockRows-1)/blockRows, func(block int) {
		e, ok := idle.pool.Get().(evaluator)
		if !ok {
			e = newEvaluator()
		}
		defer idle.pool.Put(e)
		lo, hi := block*blockRows, min(len(y), (block+1)*blockRows)
		e(y[lo:hi], dataset.RowRange(x, lo, hi))
	})
}

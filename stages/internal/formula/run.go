package formula

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

const (
	// blockRows keeps the registers of a usual formula in the processor's cache.
	blockRows = 512
	// scratchValues bounds one goroutine's registers when there are very many.
	scratchValues = 1 << 20
)

// Run gives a column for each of p.Outputs, NaN and Inf included, from a
// column of the given number of rows for each of p.Inputs. If progress is not
// nil it is called after each block, from several goroutines. The noise at a
// row depends only on stream, the place of the call and the row's number.
func (p *Program) Run(ctx context.Context, inputs [][]float64, rows int, stream random.Stream, progress func(done, total int)) ([][]float64, error) {
	outputs := make([][]float64, len(p.outputs))
	for i := range outputs {
		outputs[i] = make([]float64, rows)
	}
	size := max(1, min(rows, blockRows, scratchValues/max(1, p.registers)))
	newScratch := func() []float64 { return make([]float64, p.registers*size) }
	streams := make([]random.Stream, len(p.draws))
	for k, d := range p.draws {
		streams[k] = d.site.stream(stream)
	}
	var done atomic.Int64
	err := parallel.Blocks(ctx, rows, size, newScratch, func(scratch []float64, _, lo, hi int) {
		register := func(r int) []float64 { return scratch[r*size:][:hi-lo] }
		for i, r := range p.inputs {
			copy(register(r), inputs[i][lo:hi])
		}
		for k, d := range p.draws {
			normals := register(d.register)
			for i := range normals {
				normals[i] = streams[k].Normal(lo + i)
			}
		}
		for _, s := range p.steps {
			if s.reduce != nil {
				s.sumUp(register)
				continue
			}
			s.kernel(register(s.out), register(s.args[0]), register(s.args[1]), register(s.args[2]))
		}
		for i, r := range p.outputs {
			copy(outputs[i][lo:hi], register(r))
		}
		if progress != nil {
			progress(int(done.Add(int64(hi-lo))), rows)
		}
	})
	if err != nil {
		return nil, err
	}
	return outputs, nil
}

// Constant gives the value of an expression that has no names in it.
func Constant(e *Expr) (float64, error) {
	p, err := Compile(nil, map[string]*Expr{"constant": e})
	if err != nil {
		return 0, err
	}
	if len(p.Inputs) > 0 {
		return 0, fmt.Errorf("%s is not a constant", p.Inputs[0])
	}
	if p.Draws() {
		return 0, errors.New("noise is not a constant")
	}
	columns, err := p.Run(context.Background(), nil, 1, random.Stream{}, nil)
	if err != nil {
		return 0, err
	}
	return columns[0][0], nil
}

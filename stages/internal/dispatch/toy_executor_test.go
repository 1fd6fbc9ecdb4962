package dispatch_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/stages/internal/executor"
	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

// toy is a whole executor. It starts no process: it computes y = a + 2b + 3ab for
// the programs whose inputs are a and b.
type toy struct {
	slots chan struct{}
	runs  atomic.Int32
}

func (*toy) Accepts(p *simulator.Program) bool { return slices.Equal(p.Inputs(), []string{"a", "b"}) }
func (x *toy) Slots() int                      { return cap(x.slots) }
func (*toy) Close()                            {}

func (x *toy) Run(ctx context.Context, job executor.Job) error {
	return job.InBatches(ctx, x.slots, func(points [][]float64) (records []*simulator.Record, _ error) {
		for _, p := range points {
			x.runs.Add(1)
			records = append(records, printed(job.Program, p, fmt.Sprintf(`{"y": %v}`, p[0]+2*p[1]+3*p[0]*p[1])))
		}
		return records, nil
	})
}

func TestSobolIndicesThroughAToyExecutor(t *testing.T) {
	x := &toy{slots: make(chan struct{}, 4)}
	setTable(t, slices.Insert(slices.Clone(executor.Table), 0, func(executor.Options) executor.Executor { return x })...)

	model, problems := stages.NewProgram("toy", stages.ProgramSpec{
		Dir: t.TempDir(), Command: []string{"no-such-program", "${a}", "${b}"}, Inputs: []string{"a", "b"}, Outputs: []stages.ProgramOutput{{Name: "y"}},
	})
	if problems != nil {
		t.Fatal(problems)
	}
	uniform := stages.Distribution{Family: "uniform", Params: []float64{-1, 1}}
	scope := &stages.Scope{Inputs: []stages.Input{{Name: "a", Distribution: uniform}, {Name: "b", Distribution: uniform}}}
	programs := stages.NewPrograms(stages.ProgramOptions{Store: newMemoryStore(), Spool: t.TempDir()})
	defer programs.Close()
	artifacts := map[*stages.Stage]*stages.Artifact{}
	run := func(kind string, settings map[string]stages.Setting) *stages.Stage {
		stage, problems := stages.New(kind, kind+".toy", settings, scope)
		if problems != nil {
			t.Fatal(problems)
		}
		artifact, _, err := stage.Run(t.Context(), stages.Env{Seed: 1, Upstream: artifacts, Programs: programs, Ledger: &stages.Ledger{}})
		if err != nil {
			t.Fatal(err)
		}
		artifacts[stage] = artifact
		return stage
	}
	sample := run("sample", map[string]stages.Setting{"n": stages.Number(32)})
	run("evaluate", map[string]stages.Setting{"from": sample, "model": model}) // The next one must reuse these runs.
	runs := run("evaluate", map[string]stages.Setting{"from": sample, "model": model})
	fit := run("fit", map[string]stages.Setting{"from": runs, "degree": stages.Number(2)})
	result := artifacts[run("indices", map[string]stages.Setting{"from": fit})].Summary().Result.Get("y")

	// The three terms are orthogonal, with variances 1/3, 4/3 and 1.
	for path, want := range map[[2]string]float64{{"first", "a"}: 1. / 8, {"first", "b"}: 4. / 8, {"total", "a"}: 4. / 8, {"total", "b"}: 7. / 8} {
		if got, ok := result.Get(path[:]...).Float(); !ok || !(math.Abs(got-want) < 1e-10) {
			t.Errorf("%v = %v, want %v", path, got, want)
		}
	}
	if x.runs.Load() != 32 {
		t.Errorf("%d runs for 32 points", x.runs.Load())
	}
}

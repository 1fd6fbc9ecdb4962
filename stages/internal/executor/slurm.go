package executor

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
	"github.com/tailwise-uq/tailwise/stages/internal/slurm"
)

// Cluster is what a study asks of Slurm.
type Cluster = slurm.Settings

// slurmQueue runs programs as Slurm job arrays.
type slurmQueue struct{ Options }

var _ Queue = (*slurmQueue)(nil)

func newSlurm(opts Options) Executor { return &slurmQueue{opts} }

func (s *slurmQueue) Accepts(*simulator.Program) bool { return s.Slurm }
func (*slurmQueue) Slots() int                        { return 0 }
func (*slurmQueue) Close()                            {}

func (s *slurmQueue) Run(ctx context.Context, job Job) error {
	return job.AllAtOnce(ctx, func(points [][]float64, done func(int, *simulator.Record) error) error {
		return slurm.Execute(ctx, slurm.Request{
			Spool: s.Spool, Worker: s.Worker, Settings: s.Cluster, Detach: s.Detach,
			Program: job.Program, Dir: job.Dir, AdoptOnly: job.CollectOnly, Notice: job.Notice, Points: points, Done: done,
		})
	})
}

func (s *slurmQueue) Held(program *simulator.Program) (map[string]bool, error) {
	return slurm.Held(s.Spool, program)
}

func (s *slurmQueue) Sweep(program *simulator.Program, stored func(*simulator.Record) bool) error {
	return slurm.Sweep(s.Spool, program, stored)
}

package stages

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/dispatch"
	"github.com/tailwise-uq/tailwise/stages/internal/slurm"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

// These are what one stage is run with.
//
// Deprecated: run a study with package engine.
type (
	// Env is what a stage is given to run with.
	Env = stage.Env
	// Programs is what the stages of one run share to run programs.
	Programs = stage.Programs
	// ProgramOptions say where and how programs run.
	ProgramOptions = dispatch.Options
	// A RunStore keeps the runs of programs, point by point.
	RunStore = dispatch.Store
	// A StoredRun is what a RunStore holds for one point.
	StoredRun = dispatch.Run
	// A Ledger is what a stage notes of its program's runs, outside its artifact.
	Ledger = stage.Ledger
	// An Estimate is what computing a stage would cost in runs of a model block.
	Estimate = stage.Estimate
	// An Answer is what a store holds of a program at one row.
	Answer = stage.Answer
	// A Precedent is what a stage gave and read the last time that it was computed.
	Precedent = stage.Precedent
	// A Start is what a block that spends a budget on a model starts from.
	Start = stage.Start
	// A KeptPoint is a row of a start file.
	KeptPoint = stage.KeptPoint
	// A Handover passes the stored runs of another version of a program to today's.
	Handover = stage.Handover
	// A Trial is what came of comparing two versions of a program.
	Trial = stage.Trial
	// A Comparison is what two versions of a program gave at one point.
	Comparison = stage.Comparison
)

// NewHandover returns an empty handover to the program that all these stages run.
//
// Deprecated: call engine.CheckEdit.
func NewHandover(all []*Stage) *Handover { return stage.NewHandover(all) }

// RunKey returns the key of the run at a point, of the program with that digest.
//
// Deprecated: run a study with package engine.
func RunKey(program string, point []NamedValue) string { return stage.RunKey(program, point) }

// StartFile returns the content of a start file, with the inputs in the given order.
//
// Deprecated: call engine.Keep.
func StartFile(points []KeptPoint, order []string) []byte {
	return stage.StartFile(points, order, CellText)
}

// NewPrograms returns Programs, which must be closed.
//
// Deprecated: run a study with package engine.
func NewPrograms(opts ProgramOptions) *Programs { return stage.NewPrograms(opts) }

// Work does one task on a cluster's node. Args are those that the batch script
// appends to ProgramOptions.Worker.
func Work(ctx context.Context, args []string) error { return slurm.Work(ctx, args) }

// DrawOrder returns the inputs' names in the order in which a sample draws them.
//
// Deprecated: call engine.CheckEdit.
func DrawOrder(inputs []Input) []string { return stage.DrawOrder(inputs) }

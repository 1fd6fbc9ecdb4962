// Package executor runs a program at points, on this machine or elsewhere. An
// executor only turns points into records. Which points need a run, and keeping
// the records, is the work of package dispatch.
package executor

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

// Table makes each executor. A program runs on the first that accepts it, and
// the last accepts all. Making one must start nothing, as a plan makes them too.
var Table = []func(Options) Executor{
	newUMBridge,
	newSlurm,
	newLocal,
}

// Options are those of dispatch.Options that concern executors.
type Options struct {
	Jobs          int
	Slurm, Detach bool
	Cluster       Cluster
	Spool         string
	Worker        []string
}

// An Executor serves all the stages of one run, concurrently. Executors are
// compared with ==, so make it a pointer.
type Executor interface {
	// Accepts reports whether the options and the program call for this executor.
	Accepts(*simulator.Program) bool
	// Slots is how many batches run at once, or 0 if a scheduler decides.
	Slots() int
	// Run takes the job's points by one of the two methods of its Feed.
	Run(context.Context, Job) error
	// Close frees what the executor kept between jobs.
	Close()
}

// A Queue is an Executor whose runs outlive this process. The points that it
// holds go back to it, whichever executor has the rest, so that none runs twice.
type Queue interface {
	Executor
	// Held returns the keys of the points that were submitted and not yet
	// collected: true for those that have finished. It changes nothing.
	Held(*simulator.Program) (map[string]bool, error)
	// Sweep deletes the records that are stored already, which a killed process leaves.
	Sweep(program *simulator.Program, stored func(*simulator.Record) bool) error
}

// A Job is some points of one program that need a run.
type Job struct {
	Feed
	Program *simulator.Program
	// Dir is the study's folder.
	Dir string
	// CollectOnly tells a Queue to await the points that it holds, and submit none.
	CollectOnly bool
	// Notice shows the user a sentence.
	Notice func(string)
}

// A Feed hands out a job's points. It claims each point first, stores each
// record, and stops early with an error if the program's first runs all fail.
// A point that gets no record is offered again in a later job.
type Feed interface {
	// InBatches calls run for each batch of points, in a goroutine that holds a
	// place in slots. Jobs that share slots share its capacity.
	InBatches(ctx context.Context, slots chan struct{}, run BatchFunc) error
	// AllAtOnce calls submit with all the points.
	AllAtOnce(ctx context.Context, submit SubmitFunc) error
}

// A BatchFunc returns a record for each point, failed or not. With an error,
// the records of unfinished points are nil, and the others are still stored.
type BatchFunc func(points [][]float64) ([]*simulator.Record, error)

// A SubmitFunc passes each point's record to done, one call at a time. When done
// returns nil the record is stored; an error means that the rest are not wanted.
type SubmitFunc func(points [][]float64, done func(point int, record *simulator.Record) error) error

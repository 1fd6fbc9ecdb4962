package dispatch

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/tailwise-uq/tailwise/stages/internal/executor"
	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

// A Request asks for a program's outputs at some points.
type Request struct {
	Program *simulator.Program
	// Dir is the study's folder.
	Dir    string
	Points [][]float64
	// Drop says that the caller can do without the points that fail.
	Drop bool
	// Progress, if set, is called by one goroutine at a time.
	Progress func(Progress)
}

// A Point is one distinct point of a request, and what became of it. It has
// Values or a Failure, or neither if it was never run.
type Point struct {
	Key     string
	Values  []float64
	Failure *Failure
	// Paid is set if this request ran it.
	Paid bool

	inputs  []float64
	version string // of the stored run, as last seen
	good    bool   // whether that run was good when it was stored
}

// A Failure is why a point has no values.
type Failure struct {
	simulator.Failure
	ending simulator.Ending
}

// Unrun reports whether the program had no chance at the point: the cluster lost
// the run, or it could not be started.
func (f *Failure) Unrun() bool { return f.ending == simulator.Lost || f.ending == simulator.NotStarted }

// An Outcome is what became of a request.
type Outcome struct {
	// Rows has an entry for each of the request's points. Equal points share one.
	Rows []*Point
	// Damaged counts stored runs that could not be used.
	Damaged int
	// Stopped says that the first runs all failed, so the rest were not started.
	Stopped bool
	// Unreadable says that nothing was run: the stored runs were good for the outputs
	// asked of them earlier, and none has those asked now.
	Unreadable bool
}

// An evaluation is the state of one request.
type evaluation struct {
	Request
	Outcome
	pool     *Pool
	executor executor.Executor // the one that takes new points
	plan     bool              // nothing may be written
	distinct []*Point
	mean     time.Duration // of the program's good runs, or 0

	mu            sync.Mutex // guards the points, and the fields below
	hasWorked     bool       // the program has given a good run
	failedBatches int
	tally         tally
}

// survey reads what the store holds for the request.
func (p *Pool) survey(ctx context.Context, r Request, plan bool) (e *evaluation, err error) {
	e = &evaluation{Request: r, pool: p, plan: plan}
	e.executor = p.executors[slices.IndexFunc(p.executors, func(x executor.Executor) bool { return x.Accepts(r.Program) })]
	if e.mean, e.hasWorked, err = p.Store.MeanDuration(r.Program.Digest()); err != nil {
		return e, err
	}
	byKey := make(map[string]*Point, len(r.Points))
	for _, inputs := range r.Points {
		key := r.Program.Key(inputs)
		if byKey[key] == nil {
			byKey[key] = &Point{Key: key, inputs: inputs}
			e.distinct = append(e.distinct, byKey[key])
		}
		e.Rows = append(e.Rows, byKey[key])
	}
	if err := e.readStore(ctx, e.distinct, false); err != nil {
		return e, err
	}
	e.Unreadable = !slices.ContainsFunc(e.distinct, func(p *Point) bool { return p.Values != nil }) &&
		slices.ContainsFunc(e.distinct, func(p *Point) bool { return p.Failure != nil && p.Failure.Unreadable })
	return e, nil
}

// readStore settles each point whose stored run has changed since it was last read
// and need not be repeated. After a round, such a run has just been made by another
// stage or process, so even a failure stands.
func (e *evaluation) readStore(ctx context.Context, points []*Point, afterRound bool) error {
	for _, point := range points {
		record, run, err := e.pool.Record(point.Key)
		if err != nil {
			return err
		} else if ctx.Err() != nil {
			return ctx.Err()
		}
		if run.Version == point.version {
			continue
		}
		if point.version = run.Version; run.Damaged {
			e.Damaged++
		}
		if record == nil {
			continue
		}
		point.good = record.Good
		values, failure := e.read(record)
		if failure == nil && !record.Good && !e.plan {
			if err := e.markGood(point, record); err != nil {
				return err
			}
		}
		_, justRun := e.pool.paid.Load(point.Key)
		// A run that was good for other outputs and lacks ours does not stand as a failure.
		if failure == nil || (afterRound || justRun) && !record.Good || !e.deservesRerun(record, failure) {
			e.settle(point, values, failure)
		}
	}
	return nil
}

// markGood stores as good a run that had failed only because an output's pattern
// was wrong. Otherwise the next wrong pattern would have it run again.
func (e *evaluation) markGood(point *Point, record *simulator.Record) error {
	claimed, err := e.claim([]*Point{point})
	if len(claimed) == 0 {
		return err
	}
	record.Good = true
	return e.pool.Store.Put(e.Program.Digest(), []Run{runOf(record)}, nil)
}

func runOf(record *simulator.Record) Run {
	return Run{Key: record.Key, Good: record.Good, Duration: record.Duration, Record: record.Encode()}
}

func (e *evaluation) read(record *simulator.Record) ([]float64, *Failure) {
	values, failure := e.Program.Read(record)
	if failure == nil {
		return values, nil
	}
	return nil, &Failure{Failure: *failure, ending: record.Ending}
}

// deservesRerun decides on a stored run that gives no values.
func (e *evaluation) deservesRerun(record *simulator.Record, failure *Failure) bool {
	switch {
	case e.pool.RetryFailed:
		return true
	case !failure.Rerun:
		return false
	case !e.Drop, record.Good, failure.Unrun():
		return true
	case e.mean == 0:
		return true // The program has never worked, so the fault is not the point's.
	}
	timeout := e.Program.Timeout()
	return e.Program.Retries() > record.Retries ||
		record.Ending == simulator.TimedOut && (timeout == 0 || timeout > record.Timeout)
}

func (e *evaluation) settle(point *Point, values []float64, failure *Failure) {
	e.mu.Lock()
	defer e.mu.Unlock()
	point.Values, point.Failure = values, failure
	e.hasWorked = e.hasWorked || failure == nil
	if e.tally.done++; failure != nil {
		e.tally.failed++
	}
}

func (p *Point) settled() bool { return p.Values != nil || p.Failure != nil }

// open returns the points that need a run. Those never tried come first, so that
// a few bad points cannot stop every attempt early.
func (e *evaluation) open() []*Point {
	var fresh, again []*Point
	for _, point := range e.distinct {
		switch {
		case point.settled():
		case point.version == "":
			fresh = append(fresh, point)
		default:
			again = append(again, point)
		}
	}
	return append(fresh, again...)
}

func keysOf(points []*Point) []string {
	keys := make([]string, len(points))
	for i, point := range points {
		keys[i] = point.Key
	}
	return keys
}

func inputsOf(points []*Point) [][]float64 {
	inputs := make([][]float64, len(points))
	for i, point := range points {
		inputs[i] = point.inputs
	}
	return inputs
}

package dispatch

import (
	"context"
	"slices"
	"sync"
	"time"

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
	good    bool   // whether that run was good in its day
}

// A Failure is why a point has no values.
type Failure struct {
	simulator.Failure
	// Stderr is the end of the run's.
	Stderr string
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
	// Unreadable says that nothing was run, as no stored run has today's outputs
	// although they were good for earlier ones.
	Unreadable bool
}

// A table is a request at work.
type table struct {
	Request
	Outcome
	pool     *Pool
	plan     bool // nothing may be written
	distinct []*Point
	mean     time.Duration // of the program's good runs, or 0

	mu      sync.Mutex // guards the points, and the fields below
	proven  bool       // the program has given a good run
	strikes int        // processes that failed in this request
	tally   tally
}

// survey reads what the store holds for the request.
func (p *Pool) survey(ctx context.Context, r Request, plan bool) (t *table, err error) {
	t = &table{Request: r, pool: p, plan: plan}
	if t.mean, t.proven, err = p.Store.MeanDuration(r.Program.Digest()); err != nil {
		return t, err
	}
	byKey := make(map[string]*Point, len(r.Points))
	for _, inputs := range r.Points {
		key := r.Program.Key(inputs)
		if byKey[key] == nil {
			byKey[key] = &Point{Key: key, inputs: inputs}
			t.distinct = append(t.distinct, byKey[key])
		}
		t.Rows = append(t.Rows, byKey[key])
	}
	if err := t.look(ctx, t.distinct, false); err != nil {
		return t, err
	}
	t.Unreadable = !slices.ContainsFunc(t.distinct, func(p *Point) bool { return p.Values != nil }) &&
		slices.ContainsFunc(t.distinct, func(p *Point) bool { return p.Failure != nil && !p.Failure.Rerun })
	return t, nil
}

// look settles each point whose stored run is new to us and need not be repeated.
// On a later look such a run has just been made by another, so even a failure stands.
func (t *table) look(ctx context.Context, points []*Point, later bool) error {
	for _, point := range points {
		record, run, err := t.pool.Record(point.Key)
		if err != nil {
			return err
		} else if ctx.Err() != nil {
			return ctx.Err()
		}
		if run.Version == point.version {
			continue
		}
		if point.version = run.Version; run.Damaged {
			t.Damaged++
		}
		if record == nil {
			continue
		}
		point.good = record.Good
		values, failure := t.read(record)
		if failure == nil && !record.Good && !t.plan {
			if err := t.vindicate(point, record); err != nil {
				return err
			}
		}
		_, justRun := t.pool.paid.Load(point.Key)
		// A run that was good for another's outputs is no verdict on ours.
		if failure == nil || (later || justRun) && !record.Good || !t.deservesRerun(record, failure) {
			t.settle(point, values, failure)
		}
	}
	return nil
}

// vindicate marks as good a run that failed only for a wrong pattern, so that the
// next wrong pattern does not cost it again.
func (t *table) vindicate(point *Point, record *simulator.Record) error {
	claimed, err := t.claim([]*Point{point})
	if len(claimed) == 0 {
		return err
	}
	record.Good = true
	return t.pool.Store.Put(t.Program.Digest(), []Run{runOf(record)}, nil)
}

func runOf(record *simulator.Record) Run {
	return Run{Key: record.Key, Good: record.Good, Duration: record.Duration, Record: record.Encode()}
}

func (t *table) read(record *simulator.Record) ([]float64, *Failure) {
	const stderrLines = 10
	values, failure := t.Program.Read(record)
	if failure == nil {
		return values, nil
	}
	return nil, &Failure{Failure: *failure, Stderr: record.Stderr.End(stderrLines), ending: record.Ending}
}

// deservesRerun decides on a stored run that gives no values.
func (t *table) deservesRerun(record *simulator.Record, failure *Failure) bool {
	switch {
	case t.pool.RetryFailed:
		return true
	case !failure.Rerun:
		return false
	case !t.Drop, record.Good, failure.Unrun():
		return true
	case t.mean == 0:
		return true // The program has never worked, so the fault is not the point's.
	}
	timeout := t.Program.Timeout()
	return t.Program.Retries() > record.Retries ||
		record.Ending == simulator.TimedOut && (timeout == 0 || timeout > record.Timeout)
}

func (t *table) settle(point *Point, values []float64, failure *Failure) {
	t.mu.Lock()
	defer t.mu.Unlock()
	point.Values, point.Failure = values, failure
	t.proven = t.proven || failure == nil
	if t.tally.done++; failure != nil {
		t.tally.failed++
	}
}

func (p *Point) settled() bool { return p.Values != nil || p.Failure != nil }

// open returns the points that need a run. Those never tried come first, so that
// a few bad points cannot stop every attempt early.
func (t *table) open() []*Point {
	var fresh, again []*Point
	for _, point := range t.distinct {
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

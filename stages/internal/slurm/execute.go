package slurm

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

// A Request asks for a program's runs at some points.
type Request struct {
	// Spool is a folder that the compute nodes share with this host, under the same path.
	Spool string
	// Dir is where a task starts and its setup lines run: the study's folder.
	Dir string
	// Worker is the command that calls Work with the arguments appended to it.
	Worker   []string
	Settings Settings
	Program  *simulator.Program
	// Points must not be in another Request that is being executed, in any process.
	Points [][]float64
	// Detach returns once every point is submitted, and leaves the jobs even on Ctrl-C.
	Detach bool
	// AdoptOnly submits nothing: it awaits the points that the spool holds and leaves the rest.
	AdoptOnly bool
	// Done gets each point's end, by index in Points, one call at a time. It must
	// commit the record before it returns, since the spool's copy is then deleted.
	// An error from it cancels the remaining points and is returned by Execute.
	// A point whose task timed out, was cancelled or vanished ends as simulator.Lost.
	// On Ctrl-C it is still called for the runs that had finished.
	Done func(point int, record *simulator.Record) error
	// Notice, if set, gets news for the user: a submission, a full queue, an outage.
	Notice func(message string)
}

// Execute runs the points on Slurm. It first adopts the jobs and results that
// the spool already holds for them, and submits only the others.
//
// Without an error, the points that Done did not get are queued under Detach,
// and the caller's to run under AdoptOnly.
// When ctx ends, it hands over the finished runs and cancels the rest.
func Execute(ctx context.Context, r Request) error { return execute(ctx, r, r.Settings.pace()) }

func execute(ctx context.Context, r Request, p pace) (err error) {
	if problems := Check(r.Settings); len(problems) > 0 {
		return fmt.Errorf("%s. %s", problems[0].Summary, problems[0].Detail)
	}
	if r.Spool, err = filepath.Abs(r.Spool); err != nil {
		return err
	}
	e := &execution{Request: r, pace: p, rows: map[string][]int{}, told: map[string]bool{}, unconfirmed: map[string]int{}}
	err = e.adopt()
	if err == nil {
		err = e.follow(ctx)
	}
	// Jobs are left to a later run when the fault is this host's rather than theirs.
	var stop stopped
	if errors.As(err, &stop) {
		err = errors.Join(stop.error, e.withdraw(ctx, e.watches))
	} else if ctx.Err() != nil && err != nil {
		err = ctx.Err()
		if !r.Detach {
			err = errors.Join(err, e.withdraw(ctx, e.watches))
		}
	}
	if e.submission != "" {
		tidySubmission(e.submission)
	}
	return err
}

// A stopped error makes Execute cancel the jobs too. Other errors leave them queued.
type stopped struct{ error }

// An execution is the state of one call of Execute.
type execution struct {
	Request
	pace    pace
	rows    map[string][]int // where each unfinished point is in Points, by key
	unsent  []string         // the keys of those that no array holds
	watches []*watch
	told    map[string]bool
	submitter
	unconfirmed map[string]int // reruns by key, for rerunAllowed

	asked      time.Time // when squeue was last asked, or a job last submitted
	queuePause time.Duration
}

// A watch is an array that owes this execution some points.
type watch struct {
	*array
	owed  map[int]bool
	since time.Time // an earlier snapshot may not know the job
	// What squeue last said of the job and when, and when it first called each task ended.
	job      job
	reviewed time.Time
	ended    map[int]time.Time
}

func (e *execution) watch(a *array, owed map[int]bool) {
	e.watches = append(e.watches, &watch{array: a, owed: owed, since: time.Now(), ended: map[int]time.Time{}})
}

func (e *execution) folder() string { return programFolder(e.Spool, e.Program) }

// adopt shares the points between the arrays that already hold them and unsent.
func (e *execution) adopt() error {
	for row, point := range e.Points {
		key := e.Program.Key(point)
		if e.rows[key] = append(e.rows[key], row); len(e.rows[key]) == 1 {
			e.unsent = append(e.unsent, key)
		}
	}
	held, err := holdings(e.folder())
	if err != nil {
		return err
	}
	watches := map[*array]map[int]bool{}
	e.unsent = slices.DeleteFunc(e.unsent, func(key string) bool {
		h, found := held[key]
		if found {
			if watches[h.array] == nil {
				watches[h.array] = map[int]bool{}
				e.watch(h.array, watches[h.array])
			}
			watches[h.array][h.point] = true
		}
		return found
	})
	if adopted := len(e.rows) - len(e.unsent); adopted > 0 {
		e.notify("Picking up %s submitted to Slurm earlier.", phrase.Counted(adopted, "run"))
	}
	return nil
}

// follow submits, collects and judges until nothing is left to wait for.
func (e *execution) follow(ctx context.Context) error {
	e.queuePause = e.pace.firstQueue
	for pause := e.pace.files / 16; ; pause = min(pause*3/2, e.pace.files) {
		if err := e.collect(); err != nil {
			return err
		}
		if err := e.submit(ctx); err != nil {
			return err
		}
		if len(e.watches) == 0 && !e.hasUnsent() {
			return nil
		}
		if time.Since(e.asked) >= e.queuePause {
			if err := e.pollQueue(ctx); err != nil {
				return err
			}
			// Looking once before detaching tells of a request that can never fit.
			if err := e.collect(); err != nil || e.Detach && e.allQueued() {
				return err
			}
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
	}
}

func (e *execution) hasUnsent() bool { return len(e.unsent) > 0 && !e.AdoptOnly }

// allQueued reports whether Slurm is known to have every point that is to be submitted.
func (e *execution) allQueued() bool {
	return !e.hasUnsent() && !slices.ContainsFunc(e.watches, func(w *watch) bool { return w.id == "" })
}

func (e *execution) notify(format string, args ...any) {
	if e.Notice != nil {
		e.Notice(fmt.Sprintf(format, args...))
	}
}

// notifyOnce is for news that every poll would repeat.
func (e *execution) notifyOnce(topic, format string, args ...any) {
	if !e.told[topic] {
		e.told[topic] = true
		e.notify(format, args...)
	}
}

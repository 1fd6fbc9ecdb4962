package executor

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
	"github.com/tailwise-uq/tailwise/stages/internal/umbridge"
)

// The pause before a request is sent again to a server that failed doubles from the first to the longest.
const firstPause, longestPause = 250 * time.Millisecond, 16 * time.Second

// umBridge has UM-Bridge servers evaluate their models, whatever the options say.
type umBridge struct {
	// slots has a channel for each serverLimit, which all models that name it share.
	slots sync.Map
}

type serverLimit struct {
	url         string
	concurrency int
}

func newUMBridge(Options) Executor { return &umBridge{} }

func (*umBridge) Accepts(program *simulator.Program) bool { return program.Served() }
func (*umBridge) Close()                                  {}

// Slots is a lower bound, as each model has its own limit.
func (*umBridge) Slots() int { return 1 }

func (u *umBridge) Run(ctx context.Context, job Job) error {
	model, concurrency := job.Program.Server()
	slots, _ := u.slots.LoadOrStore(serverLimit{model.URL.String(), concurrency}, make(chan struct{}, concurrency))
	s := &servedJob{program: job.Program, mostUnanswered: concurrency + 2}
	// Only a point that this process has claimed makes it contact the server.
	connect := sync.OnceValues(func() (*umbridge.Client, error) { return s.connect(ctx, model) })
	return job.InBatches(ctx, slots.(chan struct{}), func(points [][]float64) ([]*simulator.Record, error) {
		var record *simulator.Record
		client, err := connect()
		if err == nil {
			record, err = s.evaluate(ctx, client, points[0]) // Such a model has no batches.
		}
		if err != nil && !errors.Is(err, ctx.Err()) {
			err = serverFailed(model, err)
		}
		return []*simulator.Record{record}, err
	})
}

func serverFailed(model umbridge.Model, err error) error {
	clause := err.Error()
	if !strings.HasSuffix(clause, "?") {
		clause += "."
	}
	return problem.New("model", "Cannot use the UM-Bridge server", "The server at %s: %s\nThe runs that have finished are kept, and the next run goes on from there.", model.URL, clause)
}

// A servedJob is the state of one job's requests.
type servedJob struct {
	program *simulator.Program
	// unanswered counts the points in a row that got no answer. At mostUnanswered the server counts as hung.
	unanswered     atomic.Int64
	mostUnanswered int
}

func (s *servedJob) connect(ctx context.Context, model umbridge.Model) (*umbridge.Client, error) {
	for attempt := 1; ; attempt++ {
		client, err := model.Connect(ctx)
		if err == nil || attempt > s.program.Retries() {
			return client, err
		}
		if err := pause(ctx, attempt); err != nil {
			return nil, err
		}
	}
}

// evaluate returns the record of a point's last attempt. With an error, which is the server's fault, that may be nil.
func (s *servedJob) evaluate(ctx context.Context, client *umbridge.Client, point []float64) (record *simulator.Record, err error) {
	for attempt := 1; ; attempt++ {
		began := time.Now()
		values, err := client.Evaluate(ctx, point)
		_, refused := errors.AsType[*umbridge.ModelError](err)
		_, unanswered := errors.AsType[*umbridge.Unanswered](err)
		answered, last := err == nil || refused, attempt > s.program.Retries()
		// A point that brings the server down gets a record, so that the next run tries it last.
		if unanswered || answered {
			record = s.program.Answered(client, point, values, err)
			record.Attempts, record.Duration = attempt, time.Since(began)
		}
		switch {
		case answered:
			if s.unanswered.Store(0); record.Good || last {
				return record, nil
			}
		case !last:
			if err := pause(ctx, attempt); err != nil {
				return nil, err
			}
		case !unanswered:
			return unlessBlamed(record), err
		case s.unanswered.Add(1) >= int64(s.mostUnanswered):
			return record, fmt.Errorf("%d points in a row got no answer (%w). Restart it if it hangs, or raise timeout if it is slow", s.mostUnanswered, err)
		default:
			return record, nil
		}
	}
}

// unlessBlamed drops the failure of a point that was not given all its retries.
func unlessBlamed(record *simulator.Record) *simulator.Record {
	if record != nil && record.Ending != simulator.Lost {
		return nil
	}
	return record
}

func pause(ctx context.Context, attempt int) error {
	select {
	case <-ctx.Done():
	case <-time.After(min(firstPause<<min(attempt-1, 10), longestPause)):
	}
	return ctx.Err()
}

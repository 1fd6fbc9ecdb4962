package simulator

import (
	"cmp"
	"context"
	"errors"
	"os"
	"slices"
	"time"

	"github.com/tailwise-uq/tailwise/stages/internal/leftover"
)

// Run runs the points, one process after another, each in a new folder under
// scratch that it removes afterwards. A process takes up to Batch points, and
// those that fail are tried again up to Retries times. A Python function
// keeps its process and its folder until [Kit.Close].
//
// It returns a record per point, failed or not. An error is this machine's
// fault, such as a full disk, or else ctx's; the points that had not ended by
// then have nil records, and the others should still be kept.
func (k *Kit) Run(ctx context.Context, scratch string, points [][]float64) ([]*Record, error) {
	records := make([]*Record, len(points))
	for start := 0; start < len(points); start += k.Batch() {
		end := min(len(points), start+k.Batch())
		if err := k.runBatch(ctx, scratch, points[start:end], records[start:end]); err != nil {
			return records, err
		}
	}
	return records, nil
}

func (k *Kit) runBatch(ctx context.Context, scratch string, points [][]float64, records []*Record) error {
	for attempt := 1; slices.Contains(records, nil); attempt++ {
		var places []int
		var open [][]float64
		for i, r := range records {
			if r == nil {
				places, open = append(places, i), append(open, points[i])
			}
		}
		tried, err := k.attempt(ctx, scratch, open)
		if err != nil {
			return err
		}
		for i, r := range tried {
			_, failure := k.Read(r)
			r.Good, r.Attempts = failure == nil, attempt
			if r.Good || attempt > k.Retries() || r.Ending == NotStarted {
				records[places[i]] = r
			}
		}
	}
	return nil
}

// attempt runs one process.
func (k *Kit) attempt(ctx context.Context, scratch string, points [][]float64) ([]*Record, error) {
	if err := cmp.Or(ctx.Err(), k.checkInPlace()); err != nil {
		return nil, err
	}
	if k.manifest.Spec.Python != "" {
		return k.callPython(ctx, scratch, points[0])
	}
	root, err := newRunFolder(scratch)
	if err != nil {
		return nil, err
	}
	defer leftover.RemoveAll(root)
	system, collected := k.System(), k.newCollector(len(points))
	var end exit
	command, err := k.layOut(root, points)
	if formatErr, ok := errors.AsType[formatError](err); ok {
		end, err = exit{ending: NotStarted, note: formatErr.Error()}, nil
	} else if err == nil {
		command.Env = append(command.Env, leftover.Mark(scratch))
		end, err = execute(ctx, command, k.Timeout(), collected.sources[""], collected.stderr)
	}
	if err = cmp.Or(err, k.checkInPlace()); err != nil {
		return nil, err
	}
	records := make([]*Record, len(points))
	for i, point := range points {
		r := k.Unfinished(point, end.ending, end.note)
		r.Exit, r.Duration, r.Host, r.System = end.code, end.duration/time.Duration(len(points)), host(), system
		records[i] = r
	}
	if end.ending == NotStarted {
		return records, nil
	}
	return records, collected.gather(command.Dir, points, records)
}

func newRunFolder(scratch string) (string, error) {
	root, err := os.MkdirTemp(scratch, "run-")
	if os.IsNotExist(err) && os.MkdirAll(scratch, 0o777) == nil {
		return os.MkdirTemp(scratch, "run-")
	}
	return root, err
}

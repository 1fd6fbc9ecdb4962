package slurm

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

// collect hands over the records that have arrived, settles the points of ended
// tasks, and deletes the arrays that are finished.
func (e *execution) collect() error {
	for _, w := range e.watches {
		files, err := w.list()
		if err == nil {
			err = e.takeRecords(w, files)
		}
		if err == nil {
			err = e.settle(w, files)
		}
		if err == nil && len(w.owed) == 0 {
			err = e.tidy(w)
		}
		if err != nil {
			return err
		}
	}
	e.watches = slices.DeleteFunc(e.watches, func(w *watch) bool { return len(w.owed) == 0 })
	return nil
}

func (e *execution) tidy(w *watch) error {
	err := w.tidy()
	// This execution's own kit may yet serve another array.
	if submission := filepath.Dir(w.dir); submission != e.submission {
		tidySubmission(submission)
	}
	return err
}

func (w *watch) unfinishedPoints() []int { return slices.Sorted(maps.Keys(w.owed)) }

func (e *execution) takeRecords(w *watch, files listing) error {
	for _, point := range w.unfinishedPoints() {
		if !files.open(point) {
			// Another execution withdrew the task that this point shared with its own.
			e.markUnsent(w, point)
		} else if files.has(point, runSuffix) {
			// A record that does not check may be only partly here. It is judged when its task has ended.
			if record, err := w.record(point); err == nil {
				if err := e.finish(w, point, record); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

var errDamaged = errors.New("damaged record")

// record reads a point's record, and checks that it is whole and is of that point.
func (a *array) record(point int) (*simulator.Record, error) {
	data, err := os.ReadFile(a.path(pointFile(point, runSuffix)))
	if err != nil {
		return nil, err
	}
	record, err := simulator.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", errDamaged, err)
	}
	if record.Key != a.Keys[point] {
		return nil, fmt.Errorf("%w: it is of another point", errDamaged)
	}
	return record, nil
}

// finish hands over a point's record.
func (e *execution) finish(w *watch, point int, record *simulator.Record) error {
	key := w.Keys[point]
	delete(w.owed, point)
	for len(e.rows[key]) > 0 {
		row := e.rows[key][0]
		e.rows[key] = e.rows[key][1:]
		err := e.Done(row, record)
		if err == nil {
			continue
		}
		// Done may not have committed it. A good run stays in the spool; a failure
		// is cheap to lose, and would be served again in place of a new try.
		if record.Good {
			return stopped{err}
		}
		return stopped{errors.Join(err, w.close(point))}
	}
	return w.close(point)
}

// markUnsent makes a point that its array no longer owes unsent again.
func (e *execution) markUnsent(w *watch, point int) {
	delete(w.owed, point)
	e.unsent = append(e.unsent, w.Keys[point])
}

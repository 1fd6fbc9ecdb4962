package slurm

import (
	"context"
	"errors"
	"time"
)

// withdrawLimit bounds how long Ctrl-C waits for a controller that does not answer.
const withdrawLimit = 30 * time.Second

// withdraw cancels the tasks that still owe points, and keeps what they finished.
func (e *execution) withdraw(ctx context.Context, watches []*watch) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), withdrawLimit)
	defer cancel()
	var errs []error
	cancelled := map[*watch][]int{}
	for _, w := range watches {
		if tasks, err := w.cancel(ctx); err != nil {
			e.notify("Could not cancel the jobs; the next run picks them up, or `scancel --name=%s` ends them. %v", w.name(), err)
		} else {
			cancelled[w] = tasks
		}
	}
	for _, w := range watches {
		errs = append(errs, e.salvage(w, cancelled[w]), e.tidy(w))
	}
	return errors.Join(errs...)
}

// cancel returns the tasks that it cancelled. Those that serve only other stages go on.
func (w *watch) cancel(ctx context.Context) ([]int, error) {
	tasks := w.unfinishedTasks()
	if len(tasks) == 0 {
		return nil, nil
	}
	for _, task := range tasks {
		if err := w.mark(taskFile(task, withdrawnSuffix)); err != nil {
			return nil, err
		}
	}
	files, err := w.list()
	if err != nil {
		return nil, err
	}
	for point := range w.Keys {
		if !w.owed[point] && files.open(point) && !files.has(point, runSuffix) {
			return tasks, scancelTasks(ctx, w.array, tasks)
		}
	}
	return tasks, scancelAll(ctx, w.array)
}

// salvage hands over the last records, and closes the other points of cancelled tasks.
func (e *execution) salvage(w *watch, cancelled []int) error {
	files, err := w.list()
	if err != nil {
		return err
	}
	// Done may well refuse more results after an early stop. Good ones then stay in the spool.
	for {
		if err := e.takeRecords(w, files); err == nil {
			break
		} else if !errors.As(err, new(stopped)) {
			return err
		}
	}
	for _, task := range cancelled {
		first, end := w.span(task)
		for point := first; point < end; point++ {
			if !w.exists(pointFile(point, runSuffix)) {
				if err := w.close(point); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

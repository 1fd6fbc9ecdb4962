package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
)

// maxUnanswered bounds the calls of sbatch in a row that may go unanswered.
const maxUnanswered = 5

// maxBaseless bounds the refusals in a row for a limit on the user's jobs, while the user has none.
// One proves nothing, since the last job may have just ended.
const maxBaseless = 3

// A submitter is what an execution knows of the queue's room.
type submitter struct {
	submission   string    // its own folder, made at the first need
	limit        int       // tasks in an array
	accepted     int       // the longest array accepted so far
	retry        time.Time // when to try a full queue again
	retryPause   time.Duration
	unanswered   int
	baseless     int
	noPreemption bool
}

// submit sends as many unsent points as the queue has room for.
func (e *execution) submit(ctx context.Context) error {
	if !e.hasUnsent() || time.Now().Before(e.retry) {
		return nil
	}
	if err := e.prepare(ctx); err != nil {
		return err
	}
	tasks := e.limit
	if !e.retry.IsZero() {
		tasks = min(tasks, max(2*e.accepted, 1))
	}
	for e.hasUnsent() && ctx.Err() == nil && !time.Now().Before(e.retry) {
		a, err := e.nextArray(tasks)
		if err != nil {
			return err
		}
		if tasks, err = e.offer(ctx, a, tasks); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// prepare asks for the site's limit and writes the kit, once.
func (e *execution) prepare(ctx context.Context) (err error) {
	if e.submission != "" {
		return nil
	}
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("Slurm's sbatch is not on the PATH. Run this on a login node of the cluster, or without --executor slurm.")
	}
	config := siteConfig(ctx)
	e.noPreemption = preemptionOff.MatchString(config)
	if e.limit, err = arrayLimit(config); err != nil {
		return err
	}
	e.submission = filepath.Join(e.folder(), token())
	// Another execution may delete the program's folder between the steps of MkdirAll.
	if os.MkdirAll(e.submission, 0o777) != nil {
		if err := os.MkdirAll(e.submission, 0o777); err != nil {
			return err
		}
	}
	_, err = e.Program.Snapshot(filepath.Join(e.submission, kitFolder))
	return err
}

func (e *execution) nextArray(tasks int) (*array, error) {
	m := manifest{Format: spoolFormat, NoPreemption: e.noPreemption}
	m.PerTask = min(cmp.Or(e.Settings.PointsPerTask, e.Program.Batch()), len(e.unsent))
	m.Keys = append(m.Keys, e.unsent[:min(tasks*m.PerTask, len(e.unsent))]...)
	for _, key := range m.Keys {
		m.Points = append(m.Points, e.Points[e.rows[key][0]])
	}
	return newArray(e.submission, m)
}

// offer submits an array, and returns how many tasks the next one may have.
func (e *execution) offer(ctx context.Context, a *array, tasks int) (int, error) {
	id, cluster, err := sbatch(ctx, a, &e.Request)
	switch {
	case err == nil:
		e.sent(a)
		e.accepted, e.unanswered, e.baseless, e.retryPause = max(e.accepted, a.tasks()), 0, 0, 0
		e.notify("Submitted %s to Slurm as job %s (%s).", phrase.Counted(len(a.Keys), "run"), id, phrase.Counted(a.tasks(), "task"))
		return tasks, errors.Join(a.noteCluster(cluster), a.noteID(id))
	case queueFull.MatchString(err.Error()):
		if a.tasks() == 1 {
			return 1, errors.Join(e.awaitRoom(ctx, a.cluster, err), a.discard())
		}
		e.notifyOnce("fewer", "Slurm refused %s at once, so fewer are offered. %v", phrase.Counted(a.tasks(), "task"), err)
		return a.tasks() / 2, a.discard()
	case arrayTooLong.MatchString(err.Error()) && a.tasks() > 1:
		e.notifyOnce("fewer", "Slurm refused %s at once, so fewer are offered. %v", phrase.Counted(a.tasks(), "task"), err)
		e.limit = a.tasks() / 2
		return e.limit, a.discard()
	case noAnswer.MatchString(err.Error()):
		// The job may exist all the same. squeue will tell, by its name.
		e.sent(a)
		if e.unanswered++; e.unanswered >= maxUnanswered {
			return 0, fmt.Errorf("Slurm does not answer; run again later, and what was submitted is picked up. %w", err)
		}
		e.notifyOnce("unanswered", "Slurm did not answer, so the submission will be checked and repeated. %v", err)
		e.backOff()
		return tasks, nil
	}
	return 0, errors.Join(fmt.Errorf("Slurm refused the job; check the executor \"slurm\" block. %w", err), a.discard())
}

// awaitRoom puts off the next submission, unless no job of the user's could end to make room.
// That is how some sites refuse a job without an account.
func (e *execution) awaitRoom(ctx context.Context, cluster string, refusal error) error {
	e.baseless++
	if !ownLimit.MatchString(refusal.Error()) {
		e.baseless = 0
	} else if queue := queueSince(ctx, cluster, time.Now()); queue.err != nil || queue.alive > 0 {
		e.baseless = 0
	}
	if e.baseless >= maxBaseless {
		return fmt.Errorf("Slurm refuses even one job, though you have none queued; check the account and partition of the executor \"slurm\" block. %w", refusal)
	}
	e.notifyOnce("full"+queueFull.FindString(refusal.Error()), "Slurm takes no more jobs for now. The other runs will be submitted as room frees; if none starts, check the account. %v", refusal)
	e.backOff()
	return nil
}

func (e *execution) backOff() {
	e.retryPause = min(max(2*e.retryPause, e.pace.firstQueue), e.pace.queue)
	e.retry = time.Now().Add(e.retryPause)
}

// sent moves an array's points from unsent to a watch.
func (e *execution) sent(a *array) {
	owed := make(map[int]bool, len(a.Keys))
	for point := range a.Keys {
		owed[point] = true
	}
	e.watch(a, owed)
	e.unsent = e.unsent[len(a.Keys):]
	e.asked = time.Now()
	if e.retry.IsZero() {
		e.queuePause = e.pace.firstQueue
	}
}

func (a *array) noteCluster(cluster string) error {
	if cluster == "" || cluster == a.cluster {
		return nil
	}
	a.cluster = cluster
	return ignoreMissing(writeWhole(a.path(clusterFile), []byte(cluster)))
}

func (a *array) noteID(id string) error {
	if id == "" || a.id != "" {
		return nil
	}
	a.id = id
	return ignoreMissing(writeWhole(a.path(jobIDFile), []byte(id)))
}

package slurm

import (
	"context"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

// When a preempted job's grace time begins, Slurm signals its srun steps but not the
// worker. A solver may then stop with a half-converged value and exit code 0, so
// the worker asks Slurm before it writes a record.

// A standing is what Slurm says of the worker's own task.
type standing int

const (
	unknown standing = iota
	running
	preempted // or requeued
	ending    // cancelled, or out of time
)

// stepLauncher finds the programs that start job steps.
var stepLauncher = regexp.MustCompile(`\b(?:srun|mpirun|mpiexec)\b`)

// A witness tells whether Slurm disturbed the runs of a task.
type witness struct {
	job, task   string
	startsSteps bool // the program names a launcher
	mayPreempt  bool
	// cancelledStep is the line that Slurm adds to the stderr of a step that it signals.
	cancelledStep *regexp.Regexp
}

func newWitness(a *array, task int, kit *simulator.Kit) witness {
	job := os.Getenv("SLURM_JOB_ID")
	return witness{
		job: job, task: strconv.Itoa(task), startsSteps: kit.Mentions(stepLauncher), mayPreempt: !a.NoPreemption,
		cancelledStep: regexp.MustCompile(`STEP ` + regexp.QuoteMeta(job) + `\.\d+ ON \S+ CANCELLED AT [^*\n]*`),
	}
}

// judge returns the task's standing after some runs, and Slurm's words if it cancelled a step of theirs.
func (w witness) judge(ctx context.Context, records []*simulator.Record, took time.Duration) (s standing, step string) {
	for _, r := range records {
		// A timeout of the model's cancels the step too.
		if r != nil && step == "" && r.Ending != simulator.TimedOut {
			step = strings.TrimSpace(w.cancelledStep.FindString(r.Stderr.String() + r.Stdout.String()))
		}
	}
	// A solver may start steps of its own accord, but not within a second. Asking
	// after each of many quick runs would burden the controller.
	suspect := w.startsSteps || step != "" || w.mayPreempt && (took >= time.Second || anyFailed(records))
	if w.job == "" || !suspect {
		return unknown, step
	}
	return w.ask(ctx), step
}

func anyFailed(records []*simulator.Record) bool {
	return slices.ContainsFunc(records, func(r *simulator.Record) bool { return r != nil && !r.Good })
}

// ask tries again while the controller is busy. Nodes may also lack squeue.
func (w witness) ask(ctx context.Context) standing {
	const tries = 4
	for try := 1; ; try++ {
		printed, err := call(ctx, "", "squeue", "--noheader", "--all", "--array", "--states=all", "--jobs="+w.job,
			"--Format=ArrayTaskID:24,State:24,RestartCnt:24,PreemptTime:24")
		if err == nil {
			return w.read(printed)
		}
		if try == tries || !noAnswer.MatchString(err.Error()) {
			return unknown
		}
		select {
		case <-ctx.Done():
			return unknown
		case <-time.After(time.Duration(try) * time.Second):
		}
	}
}

// read picks the task's line: the last task has the array's id, which lists them all.
func (w witness) read(printed string) standing {
	for line := range strings.Lines(printed) {
		fields := strings.Fields(line)
		if len(fields) != 4 || fields[0] != w.task {
			continue
		}
		restarts, _ := strconv.Atoi(fields[2])
		own, _ := strconv.Atoi(os.Getenv("SLURM_RESTART_COUNT")) // unset at first
		switch s := (status{state: fields[1]}); {
		case strings.Contains(fields[3], ":") || restarts > own || s.state == "PREEMPTED":
			return preempted
		case s.ended() || s.state == "COMPLETING":
			return ending
		}
		return running
	}
	return unknown
}

// maxUnconfirmed bounds the reruns of a point whose step was cancelled while its worker
// could not ask Slurm why. The program itself may be what cancels it, every time.
const maxUnconfirmed = 2

// rerunAllowed counts a rerun of a point that a task seems to have been preempted on.
func (e *execution) rerunAllowed(key string) bool {
	e.unconfirmed[key]++
	return e.unconfirmed[key] <= maxUnconfirmed
}

var cancelledJob = regexp.MustCompile(`JOB \d+ ON \S+ CANCELLED AT [^*\n]*`)

// wasPreempted reports whether an ended task gave way to another job. Once squeue has forgotten it, its log may still tell.
func (w *watch) wasPreempted(task int, log string) bool {
	state := w.job.status(task).state
	if lines := cancelledJob.FindAllString(log, -1); state == "" && len(lines) > 0 && strings.Contains(lines[len(lines)-1], "PREEMPTION") {
		return true
	}
	return state == "PREEMPTED" || w.exists(taskFile(task, preemptedSuffix))
}

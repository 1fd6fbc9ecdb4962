package slurm

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

// The test binary is also the worker.
func TestMain(m *testing.M) {
	if len(os.Args) < 2 || os.Args[1] != "worker" {
		m.Run()
	} else if err := Work(context.Background(), os.Args[2:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

var quick = pace{files: 5 * time.Millisecond, firstQueue: 5 * time.Millisecond, queue: 20 * time.Millisecond, settle: 40 * time.Millisecond}

// A cluster is the state of the stand-ins in testdata/bin. The test plays the scheduler.
type cluster struct {
	t       *testing.T
	dir     string
	request Request
	pace    pace

	mutex   sync.Mutex
	results map[float64]*simulator.Record
	notices string
}

// The program notes each start and prints x. The file die-X makes it kill its worker, once.
// The file stop-X makes it stop early with a wrong value, as a signalled step would, and holds the new standing.
const programScript = `echo "$1" >>"$FAKE_SLURM/starts"
if rm "$FAKE_SLURM/die-$1" 2>/dev/null; then kill -"${SIGNAL:-KILL}" $PPID; exit 1; fi
if mv "$FAKE_SLURM/stop-$1" "$FAKE_SLURM/standing" 2>/dev/null; then
	echo "${STEP_NEWS-slurmstepd: error: *** STEP $SLURM_JOB_ID.0 ON n1 CANCELLED AT 2025-01-01T10:00:00 ***}" >&2
	echo '{"y": -1}'
	exit "${STEP_EXIT:-0}"
fi
echo "{\"y\": $1}"`

func newCluster(t *testing.T, points, perTask int) *cluster {
	c := &cluster{t: t, dir: t.TempDir(), pace: quick, results: map[float64]*simulator.Record{}}
	bin, err := filepath.Abs("testdata/bin")
	must(t, err)
	t.Setenv("PATH", bin+":"+os.Getenv("PATH"))
	t.Setenv("FAKE_SLURM", c.dir)
	must(t, os.Mkdir(filepath.Join(c.dir, "jobs"), 0o777))
	c.set("array-limit", "1001")
	c.set("reason", "Priority")
	c.set("standing", "0 RUNNING 0 N/A")
	self, err := os.Executable()
	must(t, err)
	c.request = Request{
		Spool:    filepath.Join(c.dir, "it's \"a\" $(touch oops) `b` 5%j \\ [c]\nspool"),
		Worker:   []string{self, "worker"},
		Settings: Settings{PointsPerTask: perTask},
		Program:  c.program(programScript),
		Notice: func(message string) {
			c.mutex.Lock()
			defer c.mutex.Unlock()
			c.notices += message + "\n"
		},
	}
	for x := range points {
		c.request.Points = append(c.request.Points, []float64{float64(x)})
	}
	return c
}

func (c *cluster) program(script string) *simulator.Program {
	must(c.t, os.WriteFile(filepath.Join(c.dir, "program.sh"), []byte(script), 0o666))
	program, err := simulator.Load(simulator.Spec{
		Dir: c.dir, Command: []string{"sh", "program.sh", "${x}"},
		Inputs: []string{"x"}, Outputs: []simulator.Output{{Name: "y"}},
	})
	must(c.t, err)
	return program
}

func (c *cluster) wantNotice(text string, times int) {
	c.t.Helper()
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if strings.Count(c.notices, text) != times {
		c.t.Errorf("want %q %d times in:\n%s", text, times, c.notices)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (c *cluster) set(name, text string) {
	must(c.t, writeWhole(filepath.Join(c.dir, "new"), []byte(text+"\n")))
	must(c.t, os.Rename(filepath.Join(c.dir, "new"), filepath.Join(c.dir, name)))
}

func (c *cluster) unset(name string) { must(c.t, os.Remove(filepath.Join(c.dir, name))) }

// get returns nothing for a file that is not there.
func (c *cluster) get(name string) string {
	data, _ := os.ReadFile(filepath.Join(c.dir, name))
	return string(data)
}

func (c *cluster) lines(name string) int { return strings.Count(c.get(name), "\n") }

func stateFile(job, task int) string { return fmt.Sprintf("jobs/%d/state.%d", job, task) }

func (c *cluster) await(what string, holds func() bool) {
	c.t.Helper()
	for deadline := time.Now().Add(20 * time.Second); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			c.t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func (c *cluster) awaitTask(job, task int) {
	c.t.Helper()
	c.await(stateFile(job, task), func() bool { return c.get(stateFile(job, task)) != "" })
}

func (c *cluster) awaitPolls(n int) {
	before := c.lines("squeue-calls")
	c.await("squeue", func() bool { return c.lines("squeue-calls") >= before+n })
}

// run waits for a task to be submitted, runs its script and leaves it in the given state.
func (c *cluster) run(job, task int, state string) {
	c.t.Helper()
	c.awaitTask(job, task)
	cmd := exec.Command("bash", fmt.Sprintf("jobs/%d/script", job))
	cmd.Dir, cmd.Env = c.dir, append(os.Environ(), "SLURM_ARRAY_TASK_ID="+strconv.Itoa(task), "SLURM_JOB_ID="+strconv.Itoa(job))
	if output, err := cmd.CombinedOutput(); err != nil && state == "COMPLETED" {
		c.t.Fatalf("task %d_%d: %v\n%s", job, task, err, output)
	}
	c.set(stateFile(job, task), state+"|None|debug")
}

// start executes the request in the background, and returns the function that waits for it.
func (c *cluster) start(ctx context.Context) func() ([]int, error) {
	r, done := c.request, make(chan struct{})
	if r.Done == nil {
		r.Done = func(row int, result *simulator.Record) error {
			c.mutex.Lock()
			defer c.mutex.Unlock()
			if _, twice := c.results[r.Points[row][0]]; twice {
				c.t.Errorf("point %v was handed over twice", r.Points[row])
			}
			c.results[r.Points[row][0]] = result
			return nil
		}
	}
	ctx, cancel := context.WithTimeout(ctx, 20*time.Second)
	var left []int
	var err error
	go func(p pace) {
		defer close(done)
		for i := range r.Points {
			left = append(left, i)
		}
		take := r.Done
		r.Done = func(point int, record *simulator.Record) error {
			left = slices.DeleteFunc(left, func(i int) bool { return i == point })
			return take(point, record)
		}
		err = execute(ctx, r, p)
	}(c.pace)
	c.t.Cleanup(func() { cancel(); <-done })
	return func() ([]int, error) { <-done; return left, err }
}

func (c *cluster) detach() {
	c.t.Helper()
	c.request.Detach = true
	left, err := c.start(c.t.Context())()
	if c.request.Detach = false; err != nil || len(left) != len(c.request.Points) {
		c.t.Fatalf("detaching left %v, with error %v", left, err)
	}
}

// want waits for the end, and checks each point: "" is a good run, anything else part of the cause of its loss.
func (c *cluster) want(wait func() ([]int, error), jobs, starts int, causes ...string) {
	c.t.Helper()
	if left, err := wait(); err != nil || len(left) > 0 {
		c.t.Fatalf("left %v, with error %v", left, err)
	}
	for x, cause := range causes {
		got := c.results[float64(x)]
		values, failure := c.request.Program.Read(got)
		good := failure == nil && values[0] == float64(x)
		if good != (cause == "") || good == (got.Ending == simulator.Lost) || !strings.Contains(got.Note, cause) {
			c.t.Errorf("point %d: got %+v, want cause %q", x, got, cause)
		}
	}
	submitted, err := os.ReadDir(filepath.Join(c.dir, "jobs"))
	must(c.t, err)
	if len(submitted) != jobs || c.lines("starts") != starts {
		c.t.Errorf("%d jobs made %d runs, want %d and %d", len(submitted), c.lines("starts"), jobs, starts)
	}
	c.wantCleanSpool()
}

func (c *cluster) wantCleanSpool() {
	c.t.Helper()
	if left, err := os.ReadDir(c.request.Spool); err != nil || len(left) > 0 {
		c.t.Errorf("the spool holds %v (%v)", left, err)
	}
}

func (c *cluster) array() *array {
	arrays, err := arraysIn(programFolder(c.request.Spool, c.request.Program))
	if err != nil || len(arrays) != 1 {
		c.t.Fatalf("the spool holds %d arrays (%v)", len(arrays), err)
	}
	return arrays[0]
}

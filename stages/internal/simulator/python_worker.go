package simulator

import (
	"cmp"
	"context"
	"crypto/rand"
	_ "embed" // for the worker's source
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"github.com/tailwise-uq/tailwise/stages/internal/leftover"
)

// workerFile has a folder of its own, so that no module of the study hides one that it imports.
const workerFile = ".tailwise/call.py"

//go:embed python_worker.py
var workerSource []byte

// workerFiles returns what a run's folder needs to call a Python function. It is in no key.
func (s *Spec) workerFiles() []file {
	if s.Python == "" {
		return nil
	}
	return []file{{Name: workerFile, content: workerSource}}
}

// A worker is a Python process that calls the model's function at one point after another.
// It is spoken to through its three standard streams alone. python_worker.py has the protocol.
type worker struct {
	folder *workerFolder
	// env is what the model added to its environment, and system the system files when it started.
	env    []string
	system []SystemFile

	requests       *os.File
	stdout, stderr *markedStream
	kill           context.CancelFunc
	// ended is closed once the process is gone, and end and err are set.
	ended chan struct{}
	end   exit
	err   error
}

// start starts the process, which imports the function and then replies.
func (w *worker) start(c Command, scratch string, stdout, stderr io.Writer) error {
	input, requests, err := os.Pipe()
	if err != nil {
		return err
	}
	marker := rand.Text()
	w.env, w.requests, w.ended = c.Env, requests, make(chan struct{})
	w.stdout, w.stderr = newMarkedStream(marker, stdout), newMarkedStream(marker, stderr)
	c.Args, c.Env, c.input = append(c.Args, "--serve"), append(slices.Clip(c.Env), leftover.Mark(scratch)), input
	var life context.Context
	life, w.kill = context.WithCancel(context.Background())
	go func() {
		defer close(w.ended)
		w.end, w.err = execute(life, c, 0, w.stdout, w.stderr)
	}()
	w.send(marker)
	return nil
}

// send ignores an error, which means that the process has ended: await says how.
func (w *worker) send(line string) { _, _ = w.requests.WriteString(line + "\n") }

// call runs the function on the inputs in the worker's folder.
func (w *worker) call(ctx context.Context, stdout, stderr io.Writer) (exit, error) {
	w.stdout.sendTo(stdout)
	w.stderr.sendTo(stderr)
	w.send("call")
	return w.await(ctx, "the function")
}

// await waits for the import or a call to end, and ends the process if ctx is done first.
func (w *worker) await(ctx context.Context, what string) (end exit, err error) {
	defer func(began time.Time) {
		w.stdout.sendTo(nil)
		w.stderr.sendTo(nil)
		end.duration = time.Since(began)
	}(time.Now())
	raised := ""
	for _, s := range []*markedStream{w.stdout, w.stderr} {
		select {
		case raised = <-s.replies:
		case <-ctx.Done():
			w.kill()
			<-w.ended
			return exit{ending: TimedOut}, nil
		case <-w.ended:
			if len(s.replies) > 0 {
				raised = <-s.replies
			} else if w.end.ending == Exited {
				return exit{ending: Unreturned, code: w.end.code, note: fmt.Sprintf("Python exited with code %d during %s", w.end.code, what)}, nil
			} else {
				return w.end, w.err
			}
		}
	}
	if raised != "" {
		return exit{ending: Unreturned, note: what + " raised " + raised}, nil
	}
	return exit{ending: Exited}, nil
}

func (w *worker) alive() bool {
	select {
	case <-w.ended:
		return false
	default:
		return w.ended != nil
	}
}

// close lets Python exit as it would after a script, ends it if it does not, and removes its folder.
func (w *worker) close() {
	if w.ended != nil {
		_ = w.requests.Close()
		select {
		case <-w.ended:
		case <-time.After(stopGrace):
		}
		w.kill()
		<-w.ended
	}
	leftover.RemoveAll(w.folder.root)
}

// callPython is [Kit.attempt] for a Python function.
func (k *Kit) callPython(ctx context.Context, scratch string, point []float64) ([]*Record, error) {
	points := [][]float64{point}
	if err := k.checkPoints(points); err != nil {
		return nil, err
	}
	if _, err := k.fill(&Command{}, points); err != nil {
		return []*Record{k.Unfinished(point, NotStarted, err.Error())}, nil
	}
	limited := ctx
	if k.Timeout() > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, k.Timeout())
		defer cancel()
	}
	collected, end := k.newCollector(1), exit{ending: Exited}
	var err error
	w := k.idleWorker(points)
	if w == nil {
		root, rootErr := newRunFolder(scratch)
		if rootErr != nil {
			return nil, rootErr
		}
		w = &worker{folder: &workerFolder{root: root}, system: k.System()}
		end, err = k.importFunction(limited, w, scratch, points, collected)
	}
	reusable := false
	defer func() { k.release(w, reusable) }()
	if err == nil && end.ending == Exited {
		// What the import printed on stdout belongs to no point, and a pattern must not find it.
		stderr := collected.stderr
		collected = k.newCollector(1)
		collected.stderr, reusable = stderr, true
		if err = k.placePoint(w.folder.dir, points); err == nil {
			end, err = w.call(limited, collected.sources[""], collected.stderr)
		}
	}
	if end.ending == TimedOut {
		end.note, err = fmt.Sprintf("timed out after %v", k.Timeout()), ctx.Err()
	}
	if err = cmp.Or(err, k.checkInPlace()); err != nil {
		return nil, err
	}
	r := k.Unfinished(point, end.ending, end.note)
	r.Exit, r.Duration, r.Host, r.System = end.code, end.duration, host(), w.system
	if end.ending == NotStarted {
		return []*Record{r}, nil
	}
	return []*Record{r}, collected.gather(w.folder.dir, points, []*Record{r})
}

// importFunction starts a worker in a folder that holds nothing of any point, so that
// a module cannot read the first point's values and use them for all.
func (k *Kit) importFunction(ctx context.Context, w *worker, scratch string, points [][]float64, collected *collector) (exit, error) {
	c, err := k.layOutWorker(w.folder, points)
	if err == nil {
		err = w.start(c, scratch, collected.sources[""], collected.stderr)
	}
	if err != nil {
		return exit{}, err
	}
	end, err := w.await(ctx, "the import")
	if err == nil && end.ending == Exited {
		err = k.settle(w.folder)
	}
	return end, err
}

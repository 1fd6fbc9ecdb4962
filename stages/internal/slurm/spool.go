package slurm

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// The spool holds a folder for each program, named by its digest. In that is a
// folder for each submission, with the program's kit and a folder for each array:
//
//	manifest.json     the points; written before sbatch, so no job is unaccounted for
//	job-id            written after sbatch; the job is found by its name, the folder's
//	cluster           where the job went, if not to the local cluster
//	runs/             the folders in which the program runs
//	N.started         a worker has begun point N
//	N.run             its record, renamed into place when whole
//	N.closed          it was handed to the caller or given up; no worker may start it
//	task-T.log        what task T printed
//	task-T.ended      the task's last write: if this shows, so do its records
//	task-T.withdrawn  tailwise itself cancelled the task, so no point is to blame
//	task-T.preempted  the task found that it was preempted, so no point is to blame
//	task-T.signalled  Slurm cancelled a step, and the task could not ask why
//	task-T.seen       squeue has called the task ended
//
// A record is deleted only after its point is closed, and a point with a record
// is closed only after the caller has committed it. A point is closed before it
// is submitted again.
const (
	kitFolder       = "kit"
	scratchFolder   = "runs"
	namePrefix      = "tailwise-"
	manifestFile    = "manifest.json"
	jobIDFile       = "job-id"
	clusterFile     = "cluster"
	startedSuffix   = ".started"
	runSuffix       = ".run"
	closedSuffix    = ".closed"
	taskPrefix      = "task-"
	logSuffix       = ".log"
	endedSuffix     = ".ended"
	withdrawnSuffix = ".withdrawn"
	preemptedSuffix = ".preempted"
	signalledSuffix = ".signalled"
	seenSuffix      = ".seen"

	spoolFormat = 1
)

func pointFile(point int, suffix string) string { return strconv.Itoa(point) + suffix }
func taskFile(task int, suffix string) string   { return taskPrefix + strconv.Itoa(task) + suffix }

// A manifest says which points an array runs: task T has PerTask of them, from T × PerTask on.
type manifest struct {
	Format  int      `json:"format"`
	PerTask int      `json:"per_task"`
	Keys    []string `json:"keys"`
	// Points are finite, and JSON as Go writes it keeps every bit of those.
	Points [][]float64 `json:"points"`
	// NoPreemption is set if the cluster is known to preempt no job.
	NoPreemption bool `json:"no_preemption,omitempty"`
}

// An array is the folder of one job array.
type array struct {
	manifest
	dir string
	id  string // empty until Slurm is known to have the job
	// cluster is empty for the local one. Until sbatch has answered, it may be a list.
	cluster string
}

func (a *array) name() string            { return filepath.Base(a.dir) }
func (a *array) path(name string) string { return filepath.Join(a.dir, name) }
func (a *array) tasks() int              { return (len(a.Keys)-1)/a.PerTask + 1 }

// span returns the range of a task's points.
func (a *array) span(task int) (first, end int) {
	return task * a.PerTask, min((task+1)*a.PerTask, len(a.Keys))
}

func newArray(submission string, m manifest) (*array, error) {
	a := &array{manifest: m, dir: filepath.Join(submission, namePrefix+token())}
	data, err := json.Marshal(m)
	if err != nil {
		return nil, err
	}
	if err := os.Mkdir(a.dir, 0o777); err != nil {
		return nil, err
	}
	if err := a.noteCluster(chosenClusters()); err != nil {
		return nil, err
	}
	return a, writeWhole(a.path(manifestFile), data)
}

func token() string { return strings.ToLower(rand.Text()[:12]) }

func openArray(dir string) (*array, error) {
	a := &array{dir: dir}
	data, err := os.ReadFile(a.path(manifestFile))
	if err != nil {
		return nil, err
	}
	if json.Unmarshal(data, &a.manifest) != nil || a.Format != spoolFormat ||
		a.PerTask < 1 || len(a.Keys) == 0 || len(a.Keys) != len(a.Points) {
		return nil, fmt.Errorf("%s is damaged or from another version of tailwise. Run `scancel --name=%s` and delete that folder.", a.path(manifestFile), a.name())
	}
	if id, err := os.ReadFile(a.path(jobIDFile)); err == nil {
		a.id = string(id)
	}
	if cluster, err := os.ReadFile(a.path(clusterFile)); err == nil {
		a.cluster = string(cluster)
	}
	return a, nil
}

// arraysIn opens the arrays in a program's folder. It writes nothing.
func arraysIn(folder string) ([]*array, error) {
	submissions, err := subfolders(folder, "")
	if err != nil {
		return nil, err
	}
	var arrays []*array
	for _, submission := range submissions {
		dirs, err := subfolders(submission, namePrefix)
		if err != nil {
			return nil, err
		}
		for _, dir := range dirs {
			// Without a manifest, an array is either not yet submitted or being deleted.
			if a, err := openArray(dir); err == nil {
				arrays = append(arrays, a)
			} else if !errors.Is(err, fs.ErrNotExist) {
				return nil, err
			}
		}
	}
	return arrays, nil
}

// subfolders is no glob, because the path is the user's text. A missing folder is empty.
func subfolders(dir, prefix string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	var paths []string
	for _, entry := range entries {
		if entry.IsDir() && strings.HasPrefix(entry.Name(), prefix) {
			paths = append(paths, filepath.Join(dir, entry.Name()))
		}
	}
	return paths, err
}

// A listing is the names in an array's folder at one moment.
type listing map[string]bool

func (a *array) list() (listing, error) {
	entries, err := os.ReadDir(a.dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	files := make(listing, len(entries))
	for _, entry := range entries {
		files[entry.Name()] = true
	}
	return files, err
}

func (l listing) has(point int, suffix string) bool { return l[pointFile(point, suffix)] }

// open reports whether the array still owes the point. A deleted array owes nothing.
func (l listing) open(point int) bool { return l[manifestFile] && !l.has(point, closedSuffix) }

func (a *array) exists(name string) bool {
	_, err := os.Lstat(a.path(name))
	return err == nil
}

// mark creates an empty file, unless the array has been deleted.
func (a *array) mark(name string) error { return ignoreMissing(os.WriteFile(a.path(name), nil, 0o666)) }

func (a *array) close(point int) error {
	if err := a.mark(pointFile(point, closedSuffix)); err != nil {
		return err
	}
	return ignoreMissing(os.Remove(a.path(pointFile(point, runSuffix))))
}

// tidy deletes the array once all its points are closed.
func (a *array) tidy() error {
	files, err := a.list()
	if err != nil {
		return err
	}
	for point := range a.Keys {
		if files.open(point) {
			return nil
		}
	}
	return a.discard()
}

func (a *array) discard() error {
	// The manifest goes first: were the marks to, their points would seem open again.
	if err := ignoreMissing(os.Remove(a.path(manifestFile))); err != nil {
		return err
	}
	// A worker that is just ending may get in the way. Sweep takes what is left.
	if os.RemoveAll(a.dir) != nil {
		_ = os.RemoveAll(a.dir)
	}
	return nil
}

// tidySubmission deletes a submission's kit once no array needs it.
func tidySubmission(dir string) {
	if arrays, err := subfolders(dir, namePrefix); err == nil && len(arrays) == 0 {
		_ = os.RemoveAll(dir)            // Sweep takes what is left
		_ = os.Remove(filepath.Dir(dir)) // fails while the program has other submissions
	}
}

func ignoreMissing(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

// writeWhole writes a file so that a reader on any host sees all of it or none.
func writeWhole(path string, data []byte) error {
	partial := path + "." + token()
	file, err := os.Create(partial)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	if err = errors.Join(err, file.Sync(), file.Close()); err != nil {
		return errors.Join(err, os.Remove(partial))
	}
	return os.Rename(partial, path)
}

package stage

import (
	"fmt"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/dispatch"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// Env is what a stage is given to run with.
type Env struct {
	Seed      int64
	Replicate int
	// Upstream holds the artifact of each of Stage.Upstream.
	Upstream map[*Stage]*Artifact
	// Progress, if set, is told how far a long stage has got, possibly from
	// several goroutines at once.
	Progress func(dispatch.Progress)
	// Programs runs the stage's program, if it has one, and Ledger is then filled in.
	Programs *Programs
	Ledger   *Ledger
	// PointCommand, if set, words the command that shows the run at a row, counted from 1.
	PointCommand func(row int) string
	// Preview makes the stage fail rather than run a program.
	Preview bool
	// Precedent is set for a stage that [Stage.Follows] its last key.
	Precedent *Precedent
}

// ModelRuns counts the points of model blocks. Each point is in one count.
type ModelRuns struct {
	New    int `json:"new"`
	Reused int `json:"reused"`
	Failed int `json:"failed"`
}

// A Job is one run of one stage.
type Job struct {
	Env
	Runs     ModelRuns
	warnings []string
	caveats  []string
	// inherited holds the caveats of the stages upstream.
	inherited []string
	// reminders are caveats for later stages only, as this one has warned at length.
	reminders []string
}

// Warn adds a warning to the artifact. It must not name a stage: the artifact
// outlives a renaming.
func (j *Job) Warn(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(j.warnings, text) {
		j.warnings = append(j.warnings, text)
	}
}

// Caveat is Warn for a fault that spoils any indices taken from the artifact, however
// many stages later. Each of those repeats it.
func (j *Job) Caveat(format string, args ...any) {
	j.Warn(format, args...)
	j.caveats = append(j.caveats, fmt.Sprintf(format, args...))
}

// Notice warns of this computation alone, outside the artifact.
func (j *Job) Notice(format string, args ...any) {
	j.Ledger.Notices = append(j.Ledger.Notices, fmt.Sprintf(format, args...))
}

// ReportProgress tells how far the stage has got.
func (j *Job) ReportProgress(done, total int) {
	if j.Progress != nil {
		j.Progress(dispatch.Progress{Done: done, Total: total})
	}
}

// Read returns the content of an upstream artifact, which must not be changed.
func (j *Job) Read(s *Stage) *Body {
	if s.exact != nil {
		return s.exact.body()
	}
	return &j.Upstream[s].body
}

// Random returns the stream of that name, for this seed and replicate.
func (j *Job) Random(name Stream) random.Stream {
	return random.New(j.Seed, j.Replicate, string(name))
}

// Join puts tables of runs together under the law of the first. A run that an
// earlier table holds too is taken once, or leaving it out would prove nothing.
func (j *Job) Join(from []*Stage, outputs []string) (*law.Law, *dataset.Table) {
	columnsOf := func(s *Stage) [][]float64 {
		t := j.Read(s).RunsOf(outputs)
		return slices.Concat(t.X, dataset.PickColumns(t.Y, t.Outputs, outputs))
	}
	all := columnsOf(from[0])
	for _, s := range from[1:] {
		more := columnsOf(s)
		for k, column := range dataset.PickRows(more, dataset.RowsNotIn(more, all)) {
			all[k] = slices.Concat(all[k], column)
		}
	}
	l := j.Read(from[0]).Law
	return l, &dataset.Table{Outputs: outputs, X: all[:len(l.Inputs)], Y: all[len(l.Inputs):]}
}

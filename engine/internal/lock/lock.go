// Package lock pins the results of a study in a lock file, and recomputes the study
// to verify them.
package lock

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/engine/internal/history"
	"github.com/tailwise-uq/tailwise/engine/internal/outcome"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// A Lock is what a study gave, in a form that [Verify] can hold it to.
type Lock struct {
	Seed       int64
	Replicates int
	Variables  map[string]string // in HCL syntax
	// Run is the number of the run that it was taken from, or 0.
	Run int

	stages     map[lockPlace]*lockedStage
	overridden map[string]string // as in [hclspec.Study]; nil if it is not known
	shared     []string          // a sentence on each sharing of runs between versions of a program
	partial    bool              // it is of a run with targets
}

type lockPlace struct {
	address   string
	replicate int
}

type lockedStage struct {
	key, artifact string
	figures       map[string]string   // JSON values by path; nil if they are not known
	intervals     map[string]interval // of the figures that have one; the first release locked none
}

func (s *lockedStage) take(artifact *stages.Artifact) {
	s.figures = figureTexts(artifact)
	s.intervals = intervalsOf(artifact.Summary().Result, s.figures)
}

// New takes a lock from the outcomes of a plan of the whole study.
func New(study *hclspec.Study, st *store.Store, planned []outcome.Outcome) (*Lock, error) {
	lock := &Lock{Seed: study.Seed, Replicates: study.Replicates, Variables: study.Variables,
		overridden: study.Overridden, stages: map[lockPlace]*lockedStage{}}
	sharings, err := history.Sharings(st, study)
	if err != nil {
		return nil, err
	}
	for _, sharing := range sharings {
		lock.shared = append(lock.shared, sharing.String())
	}
	for _, n := range planned {
		if n.Artifact == "" {
			return nil, fmt.Errorf("Cannot lock the study as it is now: %s has to run (%s).\n"+
				"Use `tailwise run` first, with the same variables and seed.", n.Address, n.Reason)
		}
		artifact, err := outcome.LoadCurrent(st, n)
		if err != nil {
			return nil, err
		}
		locked := &lockedStage{key: n.Key, artifact: n.Artifact}
		locked.take(artifact)
		lock.stages[lockPlace{n.Address, n.Replicate}] = locked
	}
	return lock, nil
}

// OfLastRun takes a lock from the last run of a study that finished without
// a failure. It returns nil if there is none.
func OfLastRun(st *store.Store, studyPath string) (*Lock, error) {
	runs, err := st.Runs()
	if err != nil {
		return nil, err
	}
	name := st.StudyName(studyPath)
	for _, run := range slices.Backward(runs) {
		if run.Start.Study == name && run.End != nil && run.End.Outcome == "done" {
			return lockOfRun(st, run)
		}
	}
	return nil, nil
}

func lockOfRun(st *store.Store, run store.Run) (*Lock, error) {
	lock := &Lock{Seed: run.Start.Seed, Replicates: run.Start.Replicates, Variables: run.Start.Variables, Run: run.Number,
		stages: map[lockPlace]*lockedStage{}, partial: len(run.Start.Targets) > 0}
	for _, record := range run.End.Stages {
		locked := &lockedStage{key: record.Key, artifact: record.Artifact}
		// An artifact that is gone or damaged still has its hash in the record.
		if artifact, err := outcome.Load(st, record.Artifact); err == nil {
			locked.take(artifact)
		} else if _, damaged := errors.AsType[*store.DamageError](err); !damaged {
			return nil, err
		}
		lock.stages[lockPlace{record.Address, record.Replicate}] = locked
	}
	return lock, nil
}

// Setting returns the value that the lock has for "seed", "replicates" or "var.NAME".
//
// Deprecated: Only the tailwise command needs it. Read the fields.
func (l *Lock) Setting(name string) string {
	switch name {
	case "seed":
		return fmt.Sprint(l.Seed)
	case "replicates":
		return fmt.Sprint(l.Replicates)
	}
	return l.Variables[strings.TrimPrefix(name, "var.")]
}

// editedDefaults finds the seed, replicates and variables whose values in the file have
// changed. No key shows that, since the study is loaded with the lock's values.
func (l *Lock) editedDefaults(study *hclspec.Study) (edits []StageVerdict) {
	for _, name := range slices.Sorted(maps.Keys(study.Overridden)) {
		was, is := cmp.Or(l.overridden[name], l.Setting(name)), study.Overridden[name]
		if l.overridden != nil && was != is {
			edits = append(edits, StageVerdict{Address: name, Verdict: StudyChanged, Detail: fmt.Sprintf("in the file: %s -> %s", was, is)})
		}
	}
	return edits
}

func figureTexts(artifact *stages.Artifact) map[string]string {
	texts := map[string]string{}
	for _, figure := range artifact.Headline() {
		texts[figurePath(figure)] = figureText(figure)
	}
	return texts
}

func figureText(figure stages.Figure) string {
	text, _ := figure.Value.MarshalJSON() // It cannot fail.
	return string(text)
}

var plainFigureStep = regexp.MustCompile(`^[\w-]+$`)

// figurePath quotes odd names, so that a path is one line with no "=" in it.
func figurePath(figure stages.Figure) string {
	steps := slices.Clone(figure.Path)
	for i, step := range steps {
		if !plainFigureStep.MatchString(step) {
			steps[i] = strings.ReplaceAll(strconv.QuoteToASCII(step), "=", `\x3d`)
		}
	}
	return strings.Join(steps, ".")
}

package stages

import (
	"context"
	"fmt"
	"runtime/debug"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

type kind struct {
	name string
	// revision goes up whenever the same settings give other bytes.
	revision int
	// defaults returns the config of a block that sets nothing.
	defaults func() config
	// cheap is whether a plan may compute it.
	cheap bool
}

var kinds = []kind{
	{"sample", 1, newSample, true},
	{"table", 1, newTable, true},
	{"evaluate", 1, newEvaluate, true},
	{"subspace", 1, newSubspace, false},
	{"fit", 1, newFit, false},
	{"filter", 1, newFilter, true},
	{"kde", 1, newKDE, true},
	{"resample", 1, newResample, true},
	{"propose", 1, newPropose, false},
	{"indices", 1, newIndices, false},
}

// A config is a pointer to a struct of one kind's settings. Its tagged fields
// are both the block's attributes and the lines of its key (see attribute), so
// that no setting can be left out of the key.
type config interface {
	// check reports what can be known to be wrong before anything runs, fills in
	// defaults that depend on other settings, and predicts the artifact.
	check(c *checker) shape
	run(ctx context.Context, j *job) (*Artifact, error)
}

// Kinds returns the names of the stage kinds, in the order a study uses them.
func Kinds() []string {
	names := make([]string, len(kinds))
	for i, k := range kinds {
		names[i] = k.name
	}
	return names
}

func kindNamed(name string) (kind, bool) {
	if name == extremumKind.name {
		return extremumKind, true
	}
	i := slices.IndexFunc(kinds, func(k kind) bool { return k.name == name })
	if i < 0 {
		return kind{}, false
	}
	return kinds[i], true
}

// A Stage is one checked node of a study's graph.
type Stage struct {
	kind     kind
	address  string
	config   config
	shape    shape
	upstream []*Stage
	// invalid is set where this stage or something it needs has a problem.
	invalid bool
	// auxiliary is set for an inner step of a shorthand.
	auxiliary bool
}

// New checks a block's settings and returns its stage. Stages that it refers to
// must have been made first. It returns a Stage even with problems, so that the
// dependants can be checked for problems of their own; such a Stage cannot run.
func New(kindName, address string, settings map[string]Setting, scope *Scope) (*Stage, []*Problem) {
	k, ok := kindNamed(kindName)
	s := &Stage{kind: k, address: address}
	if !ok {
		s.invalid = true
		return s, []*Problem{problem("", "Unknown kind of stage", "%q is not one of %s.", kindName, either(Kinds()))}
	}
	s.config = k.defaults()
	c := &checker{stage: s, scope: scope, settings: settings}
	c.decode()
	if !s.invalid {
		s.shape = s.config.check(c)
	}
	return s, c.problems
}

// Address returns kind.name, or kind.name.key for an instance of for_each.
func (s *Stage) Address() string { return s.address }

// Kind returns the type of the stage's block.
func (s *Stage) Kind() string { return s.kind.name }

// Auxiliary reports whether the stage is an inner step of a shorthand. Its results are provisional.
func (s *Stage) Auxiliary() bool { return s.auxiliary }

// Quiet reports whether the warnings in the stage's artifact should go unreported.
// Those of an auxiliary stage are of a provisional result, unless they tell of dropped model runs.
func (s *Stage) Quiet() bool { return s.auxiliary && !s.shape.runsModel }

// Upstream returns the stages whose artifacts this one reads, each once.
func (s *Stage) Upstream() []*Stage { return slices.Clone(s.upstream) }

// Env is what a stage is given to run with.
type Env struct {
	Seed      int64
	Replicate int
	// Upstream holds the artifact of each of Stage.Upstream.
	Upstream map[*Stage]*Artifact
	// Progress, if set, is told how far a long stage has got, possibly from
	// several goroutines at once.
	Progress func(Progress)
	// Programs runs the stage's program, if it has one, and Ledger is then filled in.
	Programs *Programs
	Ledger   *Ledger
	// PointCommand, if set, words the command that shows the run at a row, counted from 1.
	PointCommand func(row int) string
}

// ModelRuns counts the points of model blocks. Each point is in one count.
type ModelRuns struct {
	New    int `json:"new"`
	Reused int `json:"reused"`
	Failed int `json:"failed"`
}

// Run computes the stage's artifact. The model runs are counted even if it fails.
func (s *Stage) Run(ctx context.Context, env Env) (artifact *Artifact, runs ModelRuns, err error) {
	if s.invalid {
		return nil, runs, fmt.Errorf("%s has problems and cannot run", s.address)
	}
	j := &job{Env: env}
	defer func() {
		// One stage's bug must not take down hours of work in the others.
		if r := recover(); r != nil {
			artifact, runs = nil, j.runs
			err = problem("", "Internal error", "This is a fault in tailwise; please report it.\n%v\n%s", r, debug.Stack())
		}
	}()
	if artifact, err = s.config.run(ctx, j); err != nil {
		return nil, j.runs, err
	}
	artifact.summary.Warnings = j.warnings
	return artifact, j.runs, nil
}

// A job is one run of one stage.
type job struct {
	Env
	runs     ModelRuns
	warnings []string
}

// warn adds a warning to the artifact. It must not name a stage: the artifact
// outlives a renaming.
func (j *job) warn(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(j.warnings, text) {
		j.warnings = append(j.warnings, text)
	}
}

func (j *job) progress(done, total int) {
	if j.Progress != nil {
		j.Progress(Progress{Done: done, Total: total})
	}
}

// read returns the content of an upstream artifact, which must not be changed.
func (j *job) read(s *Stage) *body { return &j.Upstream[s].body }

func (j *job) random(name stream) random.Stream {
	return random.New(j.Seed, j.Replicate, string(name))
}

// fixedStream serves a stage whose result only needs well-spread points or
// starts. It is the same for every seed, so the stage needs no stream in its key.
func fixedStream(purpose string) random.Stream { return random.New(0, 0, "fixed "+purpose) }

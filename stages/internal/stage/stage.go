// Package stage holds what every kind of stage is built from: settings, shapes,
// checks, jobs and artifacts.
package stage

import (
	"context"
	"fmt"
	"runtime/debug"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/memory"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
)

// A Kind is a type of stage block.
type Kind struct {
	Name string
	// Revision goes up whenever the same settings give other bytes.
	Revision int
	// Defaults returns the config of a block that sets nothing.
	Defaults func() Config
	// Cheap is whether a plan may compute it.
	Cheap bool
}

// A Config is a pointer to a struct of one kind's settings. Its tagged fields
// are both the block's attributes and the lines of its key (see Attribute), so
// that no setting is left out of the key by oversight.
type Config interface {
	// Check reports what can be known to be wrong before anything runs, fills in
	// defaults that depend on other settings, and predicts the artifact.
	Check(c *Checker) Shape
	Run(ctx context.Context, j *Job) (*Content, error)
}

// A Stage is one checked node of a study's graph.
type Stage struct {
	kind     Kind
	address  string
	config   Config
	shape    Shape
	upstream []*Stage
	// invalid is set where this stage or something it needs has a problem.
	invalid bool
	// auxiliary is set for an inner step of a shorthand.
	auxiliary bool
	origin    Origin
	// ignored holds a warning for each setting that has no effect.
	ignored []string
	// values is set for a stage that reads model runs.
	values *valueCheck
	// exact is set for what stands for a model of formulas: see exactStage.
	exact *exactModel
	start *Start
}

// New checks a block's settings and returns its stage. Stages that it refers to
// must have been made first. It returns a Stage even with problems, so that the
// dependants can be checked for problems of their own; such a Stage cannot run.
func New(k Kind, address string, settings map[string]Setting, scope *Scope) (*Stage, []*problem.Problem) {
	config := k.Defaults()
	c := DecodeBlock(k.Name, address, config, settings, scope)
	s := c.Stage
	if s.kind, s.config = k, config; !s.invalid {
		s.shape = config.Check(c)
	}
	return s, c.Problems
}

// Unchecked returns a stage that cannot run, in place of one whose settings are not known.
func Unchecked(k Kind, address string) *Stage {
	return &Stage{kind: k, address: address, invalid: true}
}

// SetAuxiliary says whether a stage is an inner step of a shorthand.
func SetAuxiliary(s *Stage, auxiliary bool) { s.auxiliary = auxiliary }

// AddWarning gives a stage a warning that its shorthand has found. It is in the key and in the artifact.
func AddWarning(s *Stage, format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(s.ignored, text) {
		s.ignored = append(s.ignored, text)
	}
}

// IsValid reports whether the stage can run.
func IsValid(s *Stage) bool { return !s.invalid }

// Address returns kind.name, or kind.name.key for an instance of for_each.
func (s *Stage) Address() string { return s.address }

// Kind returns the type of the stage's block.
func (s *Stage) Kind() string { return s.kind.Name }

// Auxiliary reports whether the stage is an inner step of a shorthand. Its results are provisional.
func (s *Stage) Auxiliary() bool { return s.auxiliary }

// Quiet reports whether the warnings in the stage's artifact should go unreported.
// Those of an auxiliary stage are of a provisional result, unless they tell of model runs or of their points.
func (s *Stage) Quiet() bool { return s.auxiliary && !s.shape.RunsModel && !s.Steers() }

// Upstream returns the stages whose artifacts this one reads, each once.
func (s *Stage) Upstream() []*Stage { return slices.Clone(s.upstream) }

// Run computes the stage's artifact. The model runs are counted even if it fails.
func (s *Stage) Run(ctx context.Context, env Env) (artifact *Artifact, runs ModelRuns, err error) {
	if s.invalid {
		return nil, runs, fmt.Errorf("%s has problems and cannot run", s.address)
	}
	j := &Job{Env: env, warnings: slices.Clone(s.ignored)}
	defer func() {
		// One stage's bug must not take down hours of work in the others.
		r := recover()
		if shortage, ok := r.(memory.Shortage); ok {
			artifact, runs = nil, j.Runs
			err = problem.New("", "Not enough memory", "%s is too large: %v. Use fewer terms or points, fewer --jobs, or more memory.", s.address, shortage)
		} else if r != nil {
			artifact, runs = nil, j.Runs
			err = problem.New("", "Internal error", "This is a fault in tailwise; please report it.\n%v\n%s", r, debug.Stack())
		}
	}()
	for _, up := range s.upstream {
		if j.Read(up).EmptyTail && !s.shape.TakesEmptyTail {
			return nil, runs, problem.New("", "The tail is empty", "Too few cases pass %s, so it has no points to go on with.\nMove its limit, or use side and fraction.", up.address)
		}
	}
	j.inherit(s.upstream)
	s.values.run(j)
	made, err := s.config.Run(ctx, j)
	if err != nil {
		return nil, j.Runs, err
	}
	s.passCaveats(j, made)
	made.Summary.Warnings = j.warnings
	return &Artifact{made.Summary, made.Body}, j.Runs, nil
}

// passCaveats hands on the caveats from upstream with the job's own. A stage with no
// law is a final result, and warns of all but those of an output that it leaves out.
func (s *Stage) passCaveats(j *Job, made *Content) {
	var others []string
	for _, up := range s.upstream {
		others = append(others, up.shape.AllOutputs()...)
	}
	others = slices.DeleteFunc(others, func(output string) bool {
		return slices.Contains(made.Summary.Result.Keys(), output) || slices.ContainsFunc(s.upstream, func(up *Stage) bool { return up.shape.TailOf == output })
	})
	if made.Body.Law != nil {
		made.Body.Caveats = append(made.Body.Caveats, j.reminders...)
	}
	for _, caveat := range slices.Concat(j.inherited, j.caveats) {
		switch b := &made.Body; {
		case b.Law == nil && !slices.ContainsFunc(others, func(output string) bool { return Concerns(caveat, output) }):
			j.Warn("%s", caveat)
		case b.Law != nil && !slices.Contains(b.Caveats, caveat):
			b.Caveats = append(b.Caveats, caveat)
		}
	}
}

package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tailwise-uq/tailwise/engine/internal/history"
	"github.com/tailwise-uq/tailwise/engine/internal/paid"
	"github.com/tailwise-uq/tailwise/engine/internal/runstore"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// AcceptOptions say how to check an edit. Of Options, only Jobs, Slurm, Worker and Version count.
type AcceptOptions struct {
	Options
	// Rerun is at how many stored points each edited program runs; 0 means 3.
	Rerun int
	// Tolerance is the relative difference that an output may have.
	Tolerance float64
	// Run, if not 0, is the run of the log whose versions of the programs to take runs from.
	Run int
	// Checking, if set, is told of each edited program before it runs.
	Checking func(*EditedProgram)
}

// An Edit is how a study's programs differ from versions that have stored runs, and whether they agree.
type Edit struct {
	Programs []*EditedProgram
	// DrawnAs has, by input, the drawn_as that its block needs for samples to keep their points.
	DrawnAs map[string]string
	// MovesRounds is set if a renamed input would move the points that extremum blocks choose, unless [Keep] pins them.
	MovesRounds bool

	opts AcceptOptions
}

// An EditedProgram is one program of an [Edit].
type EditedProgram struct {
	Model string `json:"model"`
	// From and To are the digests of the two versions, and Changes what differs between them.
	From    string   `json:"from"`
	To      string   `json:"to"`
	Changes []string `json:"changes"`
	// Upgrade is set if the runs are those of the first release, which are in use already.
	Upgrade bool `json:"upgrade,omitempty"`
	// Runs counts those that today's version gains.
	Runs   int  `json:"runs"`
	Agrees bool `json:"agrees"`
	stages.Trial

	handover *stages.Handover
	renamed  map[string]string
	offered  []string // the digests whose runs it holds
}

// Agrees reports whether every program gave what its other version had.
func (e *Edit) Agrees() bool {
	return !slices.ContainsFunc(e.Programs, func(p *EditedProgram) bool { return !p.Agrees })
}

// CheckEdit finds the programs of a study that lack runs which an earlier version has, and runs each
// at a few of those points. It writes nothing. A run that the log lacks is a [*TargetError].
func CheckEdit(ctx context.Context, study *hclspec.Study, st *store.Store, opts AcceptOptions) (*Edit, error) {
	e := &Edit{opts: opts}
	runs, err := runsToAcceptFrom(st, study, opts.Run)
	if err != nil {
		return nil, err
	}
	_, nodes, err := planWhole(ctx, study, st)
	if err != nil {
		return nil, err
	}
	for _, p := range runstore.Programs(study) {
		edited, err := uncheckedRuns(st, p)
		cached := !slices.ContainsFunc(nodes, func(n *node) bool { return n.Status != Cached && slices.Contains(p.Stages, n.stage) })
		if err == nil && edited == nil && (!cached || opts.Run != 0) {
			edited, err = richestVersion(st, p, paid.Versions(runs, study, p))
		}
		if err != nil {
			return nil, err
		} else if edited != nil {
			e.Programs = append(e.Programs, edited)
		}
	}
	where := stages.ProgramOptions{Jobs: opts.jobs(), Slurm: opts.Slurm, Cluster: study.Cluster, Spool: st.Spool(), Worker: opts.Worker}
	for _, p := range e.Programs {
		if opts.Checking != nil {
			opts.Checking(p)
		}
		if p.Trial, err = p.handover.Check(ctx, where, cmp.Or(max(opts.Rerun, 0), 3), opts.Tolerance); err != nil {
			return nil, err
		}
		p.Agrees = len(p.Points) > 0 && len(p.Differing()) == 0
		e.keepPlaces(study.Inputs, p.renamed)
	}
	return e, nil
}

// runsToAcceptFrom returns the sound runs of a study, or only the one with a number.
func runsToAcceptFrom(st *store.Store, study *hclspec.Study, number int) ([]store.Run, error) {
	runs, err := st.Runs()
	if err != nil && !errors.As(err, new(*store.DamageError)) {
		return nil, err
	}
	if number == 0 {
		return paid.StudyRuns(st, study, runs), nil
	}
	runs = slices.DeleteFunc(runs, func(run store.Run) bool { return run.Damage != "" || run.Number != number })
	if len(runs) == 0 {
		return nil, &TargetError{Err: fmt.Errorf("The store has no sound record of a run %d. See `tailwise log`.", number)}
	}
	return runs, nil
}

// Accept lets the edited programs share the runs of their other versions, and appends that to the log, all in
// one commit. It returns the number in the log. study may have been loaded again since [CheckEdit].
func (e *Edit) Accept(ctx context.Context, study *hclspec.Study, st *store.Store) (run int, err error) {
	if len(e.Programs) == 0 || !e.Agrees() {
		return 0, errors.New("Only an edit whose versions agree can be accepted.")
	}
	end := store.End{Outcome: store.Accepted}
	var sharings []store.Sharing
	shared := make([][]stages.StoredRun, len(e.Programs))
	for i, p := range e.Programs {
		if !slices.ContainsFunc(study.Stages, func(s *stages.Stage) bool { return s.ProgramDigest() == p.To }) {
			return 0, fmt.Errorf("%s changed while it was being checked, so nothing was accepted. Try again.", p.Model)
		}
		shared[i] = p.handover.Runs(true)
		p.Runs = len(shared[i])
		end.ModelRuns.New += p.Rerun
		sharings = append(sharings, store.Sharing{Model: p.Model, From: p.From, To: p.To, Changes: p.Changes,
			Runs: p.Runs, Checked: len(p.Points), Tolerance: e.opts.Tolerance})
	}
	start, err := history.NewStart(ctx, st, study, e.opts.Version, e.opts.Notice, sharings)
	if err != nil {
		return 0, err
	}
	end.Time = time.Now().UTC()
	merged, err := st.Merge(func(m *store.Merger) error {
		for i, p := range e.Programs {
			if err := runstore.Share(m, shared[i], p.handover.System(), p.offered, p.To); err != nil {
				return err
			}
		}
		return m.Append(start, end)
	})
	return merged.Run, err
}

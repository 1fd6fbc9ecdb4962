package engine

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/tailwise-uq/tailwise/store"
)

func TestOnlyWhatChangedReruns(t *testing.T) {
	f := newFolder(t)
	first := f.run(chain)
	expect(t, first.Stages, "sample.s computed: new", "evaluate.e computed: new", "fit.f computed: new", "indices.i computed: new")
	second := f.run(chain)
	expect(t, second.Stages)
	expectCold(t, chain, second)
	if first.ModelRuns.New != 40 || second.ModelRuns.New != 0 || second.Run != 2 || len(second.Results) != 2 {
		t.Errorf("got %s\nthen %s", jsonOf(t, first), jsonOf(t, second))
	}

	lower := edited(chain, "degree = 3", "degree = 2")
	report := f.run(lower)
	expect(t, report.Stages, "fit.f computed: degree: 3 -> 2", "indices.i computed: fit.f changed")
	expectCold(t, lower, report)

	// Going back is free, and the next reason starts from there.
	expect(t, f.run(chain).Stages)
	expect(t, f.run(edited(chain, "degree = 3", "degree = 4")).Stages[2:3], "fit.f computed: degree: 3 -> 4")
	expect(t, f.run(chain + "study { seed = 2 }").Stages[:2], "sample.s computed: seed: 1 -> 2", "evaluate.e computed: sample.s changed")
}

func TestSameBytesStopTheRerun(t *testing.T) {
	f := newFolder(t)
	f.run(chain)
	for _, o := range f.run(edited(chain, "a * b + a", "(a * b + a) * 2 / 2")).Stages {
		if (o.Status == Computed) != (o.Address == "evaluate.e") {
			t.Errorf("%s is %s", o.Address, o.Status)
		}
	}
}

func TestFailureSkipsOnlyDependantsAndIsNotCached(t *testing.T) {
	text := edited(chain, "a * b + a", "sqrt(a - 1.5)") + `sample "apart" { n = 5 }`
	f := newFolder(t)
	report := f.run(text)
	failure := []string{"evaluate.e failed: new", "fit.f skipped: evaluate.e failed", "indices.i skipped: evaluate.e failed"}
	expect(t, report.Stages, slices.Concat([]string{"sample.s computed: new"}, failure, []string{"sample.apart computed: new"})...)
	if !report.Failed() || report.Interrupted || len(report.Results) != 0 || report.Stages[1].Error == "" {
		t.Errorf("got %s", jsonOf(t, report))
	}
	failure[0] = "evaluate.e failed: failed last time"
	expect(t, f.run(text).Stages, failure...)
	if end := f.log()[0].End; end.Outcome != "failed" || end.Stages[1].Error != report.Stages[1].Error {
		t.Errorf("recorded %+v", end)
	}
}

func TestNoAverageOverSomeReplicates(t *testing.T) {
	// The lowest of 40 stratified points falls below 1 + 1/80 in half the replicates.
	text := edited(chain, "a * b + a", "b * sqrt(a - 1.0125)") + "study { replicates = 16 }"
	report := newFolder(t).run(edited(text, "{ n = 40 }", "{\n n = 40\n method = \"lhs\"\n}"))
	some := slices.ContainsFunc(report.Stages, func(o Outcome) bool { return o.Address == "indices.i" && o.Status == Computed })
	if !some || !report.Failed() || len(report.Results) != 0 {
		t.Errorf("got %s", jsonOf(t, report))
	}
}

func TestCancellingKeepsWhatIsFinished(t *testing.T) {
	f := newFolder(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	report := f.runWith(ctx, chain, Options{Observe: func(e Event) {
		if e.Address == "evaluate.e" && e.Status == Computed {
			cancel()
		}
	}})
	expect(t, report.Stages[2:], "fit.f skipped: interrupted", "indices.i skipped: interrupted")
	if !report.Interrupted || report.Failed() || f.log()[0].End.Outcome != "interrupted" {
		t.Errorf("got %s", jsonOf(t, report))
	}
	expect(t, f.run(chain).Stages, "fit.f computed: not finished last time", "indices.i computed: not finished last time")
}

func TestCachedStagesRepeatWarnings(t *testing.T) {
	f := newFolder(t)
	constant := edited(chain, "a * b + a", "0 * a * b + 1")
	first, second := f.run(constant).Stages[3], f.run(constant).Stages[3]
	if second.Status != Cached || len(first.Warnings) == 0 || !slices.Equal(first.Warnings, second.Warnings) {
		t.Errorf("got %+v, then %+v", first, second)
	}
}

func TestOneKeyIsComputedOnceWhateverTheJobs(t *testing.T) {
	text := chain + twin + "study { replicates = 3 }"
	one := newFolder(t).runWith(t.Context(), text, Options{Jobs: 1})
	expect(t, one.Stages[4:6], "evaluate.twin cached: same as evaluate.e", "fit.twin computed: new")
	if one.ModelRuns.New != 3*40 {
		t.Errorf("spent %+v", one.ModelRuns)
	}
	for range 5 {
		if eight := newFolder(t).runWith(t.Context(), text, Options{Jobs: 8}); jsonOf(t, eight) != jsonOf(t, one) {
			t.Fatalf("8 jobs give\n%s\n1 job gives\n%s", jsonOf(t, eight), jsonOf(t, one))
		}
	}
}

func TestBoundsOnJobsAndOpenReplicates(t *testing.T) {
	for _, jobs := range []int{1, 8} {
		running, open := map[Event]bool{}, map[int]bool{}
		var mostRunning, mostOpen int
		newFolder(t).runWith(t.Context(), chain+"study { replicates = 6 }", Options{Jobs: jobs, Observe: func(e Event) {
			id := Event{Address: e.Address, Replicate: e.Replicate}
			running[id], open[e.Replicate] = true, true
			if e.Status != Running {
				delete(running, id)
			}
			if e.Status == Computed && e.Address == "indices.i" {
				delete(open, e.Replicate)
			}
			mostRunning, mostOpen = max(mostRunning, len(running)), max(mostOpen, len(open))
		}})
		if want := min(jobs, 2); mostRunning != want || mostOpen != want || len(open) != 0 {
			t.Errorf("%d jobs: %d stages and %d replicates at once, %v unended", jobs, mostRunning, mostOpen, open)
		}
	}
}

func TestArtifactsLeaveMemoryWithTheirLastReader(t *testing.T) {
	f := newFolder(t)
	f.with(store.Open, func(st *store.Store) error {
		c, err := newCache(f.parse(chain+twin), st, nil)
		check(t, err)
		r := &run{cache: c, number: 1, jobs: 2, events: &events{}, attempts: map[string]*attempt{}}
		nodes, err := r.runPasses(t.Context())
		for _, n := range nodes {
			if n.load != nil || n.attempt.artifact != nil {
				t.Errorf("%s is still held", n.Address)
			}
		}
		return err
	})
}

func TestTargets(t *testing.T) {
	f := newFolder(t)
	report := f.runWith(t.Context(), chain+twin, Options{Targets: []string{"fit.twin"}})
	expect(t, report.Stages, "sample.s computed: new", "evaluate.twin computed: new", "fit.twin computed: new")
	f.with(store.Open, func(st *store.Store) error {
		_, err := Run(t.Context(), f.parse(chain), st, Options{Targets: []string{"fit.g"}})
		if _, ok := errors.AsType[*TargetError](err); !ok || !strings.Contains(err.Error(), "fit.f") {
			t.Errorf("got %v", err)
		}
		return nil
	})
	if runs := f.log(); len(runs) != 1 || runs[0].Start.Targets[0] != "fit.twin" || runs[0].Start.Text != chain+twin {
		t.Errorf("recorded %+v", runs)
	}
}

func TestStoreFaultComesBeforeAnyModelRun(t *testing.T) {
	f := newFolder(t)
	f.with(store.OpenReadOnly, func(st *store.Store) error {
		_, err := Run(t.Context(), f.parse(chain), st, Options{Observe: func(e Event) {
			if e.Status == Computed || e.Total > 0 {
				t.Errorf("got %+v", e)
			}
		}})
		if err == nil {
			t.Error("a run succeeded without a store to write")
		}
		return nil
	})
}

func TestEnginesShareAStore(t *testing.T) {
	f := newFolder(t)
	text := chain + twin + "study { replicates = 3 }"
	reports := make([]*Report, 3)
	var group errgroup.Group
	for i := range reports {
		study := f.parse(text)
		group.Go(func() error {
			st, err := store.Open(f.storePath())
			if err != nil {
				return err
			}
			reports[i], err = Run(t.Context(), study, st, Options{})
			return errors.Join(err, st.Close())
		})
	}
	check(t, group.Wait())
	for _, report := range reports {
		expectCold(t, text, report)
	}
	expect(t, f.run(text).Stages)
	if runs := f.log(); len(runs) != 4 {
		t.Errorf("%d runs are recorded", len(runs))
	}
}

package engine

import (
	"os"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/store"
)

func TestDamagedSummaryIsRecomputed(t *testing.T) {
	f := newFolder(t)
	f.spoil(f.parts(f.run(chain).Stages[2].Artifact)[0])
	expect(t, f.plan(chain).Stages, "fit.f stale: its artifact was damaged", "indices.i waiting: if fit.f changes")
	report := f.run(chain)
	expect(t, report.Stages, "fit.f computed: its artifact was damaged")
	if !strings.Contains(strings.Join(report.Stages[2].Warnings, ""), "damaged") {
		t.Errorf("warnings: %q", report.Stages[2].Warnings)
	}
	again := f.run(chain)
	expect(t, again.Stages)
	if strings.Contains(jsonOf(t, again), "damaged") {
		t.Error("the warning outlived the damage")
	}
}

func TestDamagedUpstreamIsRecomputedWhenNeeded(t *testing.T) {
	f := newFolder(t)
	f.spoil(f.parts(f.run(chain).Stages[0].Artifact)[2]) // A column that evaluate.e shares.
	expect(t, f.run(chain).Stages)
	lower := edited(chain, "degree = 3", "degree = 2")
	report := f.run(lower)
	expect(t, report.Stages,
		"sample.s computed: its artifact was damaged", "evaluate.e computed: its artifact was damaged",
		"fit.f computed: degree: 3 -> 2", "indices.i computed: fit.f changed")
	expectCold(t, lower, report)
}

func TestRecomputedBytesMayDiffer(t *testing.T) {
	// File another model's outputs under evaluate.e's key, as a model that is not deterministic would.
	other := newFolder(t)
	foreign := other.parts(other.run(edited(chain, "a * b + a", "a + b * b")).Stages[1].Artifact)
	f := newFolder(t)
	key := f.run(chain).Stages[1].Key
	f.with(store.Open, func(st *store.Store) error {
		lines, err := st.Lines(key)
		check(t, err)
		_, err = st.Put(lines, foreign)
		return err
	})
	expect(t, f.run(chain).Stages, "fit.f computed: evaluate.e changed", "indices.i computed: fit.f changed")

	// fit.f is served from the foreign bytes before fit.twin finds them damaged.
	f.spoil(foreign[len(foreign)-1])
	report := f.run(chain + twin)
	expectCold(t, chain+twin, report)
	if report.ModelRuns.New != 40 {
		t.Errorf("spent %+v", report.ModelRuns)
	}
}

func TestTargetRepairsWhatShowCannotRead(t *testing.T) {
	f := newFolder(t)
	parts := f.parts(f.run(chain).Stages[1].Artifact)
	f.spoil(parts[len(parts)-1])
	expectArtifact(f, chain, "evaluate.e", 0, "tailwise run --target evaluate.e")
	report := f.runWith(t.Context(), chain, Options{Targets: []string{"evaluate.e"}})
	expect(t, report.Stages, "evaluate.e computed: its artifact was damaged")
	expectArtifact(f, chain, "evaluate.e", 0, "")
}

func TestAStoreCutToNothingIsAnnounced(t *testing.T) {
	f := newFolder(t)
	news := func() (all string) {
		f.runWith(f.Context(), chain, Options{Observe: func(e Event) { all += e.News }})
		return all
	}
	if got := news(); got != "" {
		t.Errorf("a new store: %q", got)
	}
	check(t, os.Truncate(f.storePath(), 0))
	if got := news(); strings.Count(got, "was an empty file") != 1 {
		t.Errorf("an emptied store: %q", got)
	}
}

func TestArtifactFreedUnderARunIsRecomputed(t *testing.T) {
	for name, text := range map[string]string{"read later": edited(chain, "degree = 3", "degree = 2"), "only looked up": chain} {
		t.Run(name, func(t *testing.T) {
			f := newFolder(t)
			f.run(chain)
			f.run(edited(chain, "n = 40", "n = 50"))
			freed := 0
			report := f.runWith(t.Context(), text, Options{Observe: func(e Event) {
				if e.Address == "evaluate.e" && e.Status == Cached && freed == 0 {
					f.with(store.Open, func(st *store.Store) error {
						c, err := st.Collect(store.Retention{})
						check(t, err)
						freed = c.Artifacts
						return nil
					})
				}
			}})
			expectCold(t, text, report)
			if freed != 4 || strings.Contains(jsonOf(t, report), "damaged") {
				t.Errorf("gc freed %d artifacts, and the run gave %s", freed, jsonOf(t, report))
			}
			for _, stage := range report.Stages {
				f.parts(stage.Artifact)
			}
		})
	}
}

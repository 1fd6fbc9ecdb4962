package engine

import (
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/store"
)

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

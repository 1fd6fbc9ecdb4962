package engine

import (
	"slices"
	"testing"

	"github.com/tailwise-uq/tailwise/store"
)

func TestEdgesNameTheirAttributes(t *testing.T) {
	const study = chain + `
sample "more" { n = 20 }
evaluate "more" {
  from  = sample.more
  model = model.m
}
sample "held" { n = 10 }
evaluate "held" {
  from  = sample.held
  model = model.m
}
fit "both" {
  from     = [evaluate.e, evaluate.more]
  validate = evaluate.held
  degree   = 2
}
evaluate "guess" {
  from  = sample.more
  model = fit.both
}
`
	want := map[string][]Edge{
		"sample.s":       nil,
		"fit.both":       {{Attribute: "from", Address: "evaluate.e"}, {Attribute: "from", Address: "evaluate.more"}, {Attribute: "validate", Address: "evaluate.held"}},
		"evaluate.guess": {{Attribute: "from", Address: "sample.more"}, {Attribute: "model", Address: "fit.both"}},
	}
	f := newFolder(t)
	found := map[string][]Outcome{"plan": f.plan(study).Stages, "run": f.run(study).Stages}
	f.with(store.OpenReadOnly, func(st *store.Store) error {
		past, err := Recall(st, 1)
		check(t, err)
		found["past run"] = past.Report.Stages
		return nil
	})
	for name, outcomes := range found {
		for address, edges := range want {
			got := outcomes[slices.IndexFunc(outcomes, func(o Outcome) bool { return o.Address == address })].Edges
			if !slices.Equal(got, edges) {
				t.Errorf("%s in the %s: got %v, want %v", address, name, got, edges)
			}
		}
	}
}

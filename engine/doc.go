// Package engine runs a study against a store: it works out each stage's key,
// computes the stages that the store lacks, and records the run. It knows no
// kind of stage by name. docs/internals/cache.md gives the rules.
//
// A Go program loads a study, opens its store, calls [Run] and reads the [Report].
// With the checks of errors left out:
//
//	study, err := hclspec.Load("beam.hcl", hclspec.Options{})
//	st, err := store.Open(store.DefaultPath(study.Path))
//	defer st.Close()
//	report, err := engine.Run(ctx, study, st, engine.Options{})
//	for _, r := range report.Results {
//		fmt.Println(r.Address, r.Result.Get("sag", "total").Keys())
//	}
//
// A stage that fails is no error of Run: ask [Report.Failed], and [Report.Warned]
// before believing a number.
//
// [Plan] says what a run would cost, and [Artifact] reads a stage's table or fit.
// [Log], [Recall], [Why] and [Diff] read past runs. [NewLock] and [Verify] pin and
// reproduce results. [Export] and [OpenCrate] hand a run over.
//
// Most types here are aliases. Follow one for its fields and methods, as in
// `go doc ./engine/internal/outcome Report`.
package engine

package stages

import (
	"flag"
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

var update = flag.Bool("update", false, "record artifacts whose keys are new in testdata/golden.txt")

func needGoldenArchitecture(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("the digests are amd64's; other processors round differently")
	}
}

// TestGolden holds each kind to the rule that one key gives one artifact. If a
// kind's bytes change, its revision must go up, or stores would serve the old ones.
func TestGolden(t *testing.T) {
	needGoldenArchitecture(t)
	const path = "testdata/golden.txt"
	data, err := os.ReadFile(path)
	if err != nil && !*update {
		t.Fatal(err)
	}
	recorded := map[string]string{}
	for line := range strings.Lines(string(data)) {
		fields := strings.Fields(line)
		recorded[fields[1]] = fields[2]
	}

	s, all := variants(t)
	var fresh strings.Builder
	check := func(name string, stage *Stage) {
		key, artifact := digest([]byte(s.key(stage))), s.digest(stage)
		fmt.Fprintln(&fresh, name, key, artifact)
		switch want, known := recorded[key]; {
		case known && want != artifact:
			t.Errorf("%s: the same key now gives another artifact. Raise the revision of %s, then run with -update.", name, stage.Kind())
		case !known && !*update:
			t.Errorf("%s: the key is new. If that is meant, run go test ./stages -run Golden -update.", name)
		}
	}
	for _, v := range all {
		check(v.kind+"/"+v.name, s.stage(v.kind, v.base))
		for _, attribute := range stage.SortedKeys(v.changes) {
			check(v.kind+"/"+v.name+"/"+attribute, s.stage(v.kind, v.changed(attribute)))
		}
	}
	if *update && !t.Failed() {
		if err := os.WriteFile(path, []byte(fresh.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

// TestSamplePointsNeverChange has no update: runs that users have paid for are
// found again by the exact bits of their points.
func TestSamplePointsNeverChange(t *testing.T) {
	needGoldenArchitecture(t)
	cut := input("k", "truncated", -1, 2)
	cut.Distribution.Of = &Distribution{Family: "normal", Params: []float64{0, 1}}
	s := newStudy(t,
		input("a", "uniform", 1, 2), input("b", "normal", 10, 0.1), input("c", "lognormal", 9, 0.2),
		input("d", "loguniform", 1e-9, 1), input("e", "triangular", 0, 1, 3), input("f", "beta", 2, 0.5, 0, 4),
		input("g", "gamma", 3, 2), input("h", "weibull", 1.5, 2), input("i", "gumbel", 5, 2),
		input("j", "exponential", 3), cut, discreteInput("l", 1, 2, 5))
	for method, want := range map[string]string{
		"sobol":  "2d10f5e4278c7495b08f",
		"halton": "89177c9e5543441b0cb9",
		"lhs":    "c7b54a166de2330d0601",
		"random": "690c9ab878d855958711",
	} {
		_, columns := s.run(s.stage("sample", with{"n": 500, "method": method})).Table()
		var parts [][]byte
		for _, column := range columns {
			parts = append(parts, dataset.ColumnBytes(column))
		}
		if got := digest(parts...); got != want {
			t.Errorf("%s: digest %s, want %s", method, got, want)
		}
	}
}

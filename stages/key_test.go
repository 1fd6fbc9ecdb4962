package stages

import (
	"slices"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
)

func TestEverySettingIsInTheKey(t *testing.T) {
	s, all := variants(t)
	tried := map[string]bool{}
	for _, v := range all {
		base := s.key(s.stage(v.kind, v.base))
		for attribute := range v.changes {
			tried[v.kind+"."+attribute] = true
			if s.key(s.stage(v.kind, v.changed(attribute))) == base {
				t.Errorf("%s %s: changing %s leaves the key as it is:\n%s", v.kind, v.name, attribute, base)
			}
		}
	}
	for _, kind := range Kinds() {
		for _, attribute := range Attributes(kind) {
			// A file is keyed on what was read, not on how: see table_test.go and what_if_test.go.
			reads := kind == "table" || kind == "sample" && slices.Contains(Attributes("table"), attribute)
			if !tried[kind+"."+attribute] && !reads {
				t.Errorf("no variant changes %s of %s", attribute, kind)
			}
		}
	}
}

func TestKeyLabelsAreUnique(t *testing.T) {
	s, all := variants(t)
	for _, v := range all {
		for attribute := range v.changes {
			seen := map[string]bool{}
			for _, line := range s.stage(v.kind, v.changed(attribute)).Key(1, 0) {
				if seen[line.Label] || strings.ContainsAny(line.Label+line.Value, "\r\n") {
					t.Errorf("%s %s: bad line %q", v.kind, v.name, line.Label)
				}
				seen[line.Label] = true
			}
		}
	}
}

func TestDefaultsSpelledOutKeepTheKey(t *testing.T) {
	s := unitStudy(t, "a", "b")
	runs := s.runs(400, func(x []float64) float64 { return x[0] * x[1] })
	top := s.stage("filter", with{"from": runs, "side": "top"})
	for _, c := range []struct {
		kind           string
		base, defaults with
	}{
		{"sample", with{"n": 5}, with{"method": "sobol", "stream": "sample.it"}},
		{"subspace", with{"from": runs, "dimension": 1}, with{"method": "varpro", "degree": 3, "output": "y"}},
		{"fit", with{"from": runs, "degree": 2}, with{"from": List{runs}, "solver": "lstsq", "index_set": "total", "output": "y"}},
		{"filter", with{"from": runs, "side": "top"}, with{"fraction": 0.05, "output": "y"}},
		{"kde", with{"from": top}, with{"bandwidth": 1, "correlation": "rank"}},
		{"kde", with{"from": top}, with{"bandwidth": "cdf"}},
	} {
		want := s.key(s.stage(c.kind, c.base))
		for name, value := range c.defaults {
			c.base[name] = value
		}
		if got := s.key(s.stage(c.kind, c.base)); got != want {
			t.Errorf("%s: key\n%s\nwant\n%s", c.kind, got, want)
		}
	}
}

func TestSampleKeyFollowsTheLawButNotItsLayout(t *testing.T) {
	key := func(seed int64, inputs ...Input) string {
		s := newStudy(t, inputs...)
		s.seed = seed
		return s.key(s.stage("sample", with{"n": 4}))
	}
	a, b := input("a", "uniform", 0, 1), input("b", "normal", 0, 1)
	base := key(1, a, b)
	described := a
	described.Unit, described.Description = "m", "width"
	if key(1, b, described) != base {
		t.Error("the inputs' order, unit or description is in the key")
	}
	for name, other := range map[string]string{
		"seed":      key(2, a, b),
		"parameter": key(1, a, input("b", "normal", 0, 1+dataset.Epsilon)),
		"family":    key(1, a, input("b", "uniform", 0, 1)),
		"name":      key(1, a, input("c", "normal", 0, 1)),
	} {
		if other == base {
			t.Errorf("the %s is not in the key", name)
		}
	}
}

package hclspec

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/stages"
)

const evaluation = `evaluate "e" { | from = sample.train | model = model.m | } | locals { | u = [2, 3, 5] | mode = "fast" | } | `

// table runs a study and returns the columns of its last stage, by name.
func table(t *testing.T, src string) map[string][]float64 {
	t.Helper()
	done := map[*stages.Stage]*stages.Artifact{}
	var last *stages.Artifact
	for _, s := range parse(t, src, Options{}).Stages {
		var err error
		if last, _, err = s.Run(t.Context(), stages.Env{Seed: 1, Upstream: done}); err != nil {
			t.Fatal(err)
		}
		done[s] = last
	}
	byName := map[string][]float64{}
	names, columns := last.Table()
	for i, name := range names {
		byName[name] = columns[i]
	}
	return byName
}

func TestFormulaValues(t *testing.T) {
	for formula, want := range map[string]func(a, b float64) float64{
		"a - b - -2 / a * b % 3":                      func(a, b float64) float64 { return a - b - math.Mod(-2/a*b, 3) },
		"log(a, b) + sin(pi * a)":                     func(a, b float64) float64 { return math.Log(a)/math.Log(b) + math.Sin(math.Pi*a) },
		"a > 1.5 ? sqrt(a - 1.5) : b":                 func(a, b float64) float64 { return map[bool]float64{true: math.Sqrt(a - 1.5), false: b}[a > 1.5] },
		"(1e16 + 1 - 1e16) + a":                       func(a, _ float64) float64 { return a },
		"local.u[2] * a + length(local.u)":            func(a, _ float64) float64 { return float64(5*a) + 3 },
		`local.mode == "fast" ? a : b`:                func(a, _ float64) float64 { return a },
		`var.n != 50 || !true ? a : b`:                func(_, b float64) float64 { return b },
		"sum([a, b, 1]) + sum([])":                    func(a, b float64) float64 { return a + b + 1 },
		"max(local.u...) * min(a, b)":                 func(a, _ float64) float64 { return 5 * a },
		"prod([for i, x in [a, b] : x + local.u[i]])": func(a, b float64) float64 { return (a + 2) * (b + 3) },
		"sum([for a in local.u : a / b if a > 2])":    func(_, b float64) float64 { return 3/b + 5/b },
	} {
		got := table(t, preamble+lines(evaluation+model(formula)))
		for i, y := range got["y"] {
			if w := want(got["a"][i], got["b"][i]); y != w {
				t.Errorf("%s is %v, want %v", formula, y, w)
				break
			}
		}
		if len(got["y"]) != 50 {
			t.Errorf("%s gave %d values", formula, len(got["y"]))
		}
	}
}

func TestNamesShadowPi(t *testing.T) {
	got := table(t, preamble+lines(evaluation+`model "m" { | let { pi = a } | output "y" { value = pi } | }`))
	if !slices.Equal(got["y"], got["a"]) {
		t.Error("a let did not shadow pi")
	}
	got = table(t, preamble+lines(evaluation+`input "pi" { distribution = normal(0, 1) } | `+model("pi")))
	if !slices.Equal(got["y"], got["pi"]) {
		t.Error("an input did not shadow pi")
	}
}

func TestFormulaKey(t *testing.T) {
	key := func(lets, value string) string {
		return keys(parse(t, preamble+lines(evaluation+`model "m" { | let { | `+lets+` | } | output "y" { value = `+value+` } | }`), Options{}))
	}
	want := key("p = a + 1 | q = p * 50", "q - (p - b)")
	if !strings.Contains(want, "output.y q - (p - b)\n") || !strings.Contains(want, "let.q p * 50\n") {
		t.Errorf("unexpected key:\n%s", want)
	}
	if got := key("q = (p)*var.n # why | unused = 3 | p = (a+1.0)", "((q) - (p - b))"); got != want {
		t.Errorf("the same formulas gave\n%s\nand\n%s", got, want)
	}
	if key("p = a + 1 | q = p * 50", "q - p - b") == want || key("p = a + 1.0000000000000002 | q = p * 50", "q - (p - b)") == want {
		t.Error("different formulas gave the same key")
	}
}

package hclspec

import "testing"

func TestLabelsInFormulas(t *testing.T) {
	const locals = `locals { | e = { steel = 210, oak = 11, glass = 70, tin = 50 } | ` +
		`deep = { for k, v in local.e : k => { e = v, by = { heads = v, tails = v } } } | } | ` +
		`evaluate "e" { | from = sample.train | model = model.m | } | `
	for _, formula := range []string{
		`local.e[m]`, `local.deep[m].e`, `local.deep[m].by[coin]`, `{ steel = 210, oak = a / a * 11, "glass" = 70 }[m]`,
		`m == "steel" ? 210 : "oak" != (m) ? 70 : 11`, `sum([for k, v in { steel = 210, oak = 11, glass = 70 } : (m == k) * v])`,
		`local.e[m] * (m != coin) * (m == m)`,
	} {
		got := table(t, dependent+lines(locals+model(formula)))
		for i, y := range got["y"] {
			if want := []float64{70, 11, 210}[int(got["m"][i])]; y != want {
				t.Fatalf("%s is %v, want %v", formula, y, want)
			}
		}
	}
}

func TestLabelAndGroupErrors(t *testing.T) {
	input := func(d string) string { return `input "x" { distribution = ` + d + ` } | ` }
	group := func(name string) string {
		return `input "x" { | distribution = normal(0, 1) | group = "` + name + `" | }`
	}
	wantOneError(t, model(`m == "stel"`), 2, `Did you mean "steel"`)
	wantOneError(t, model(`m == 1`), 2, "Not a label")
	wantOneError(t, model(`2 * m`), 2, "Label used as a number")
	wantOneError(t, model(`{ stel = 1, oak = 2, glass = 3 }[m]`), 2, "Missing key", `"stel" a misspelling`)
	wantOneError(t, model(`[1, 2, 3][m]`), 2, "Not a map")
	wantOneError(t, input(`discrete(["p", "p"])`)+model(`x == "p"`), 1, "twice")
	wantOneError(t, input(`discrete(["p", 1])`), 1, "no mixing")
	wantOneError(t, input(`truncated(discrete(["p", "q"]), 0, 1)`), 1, "cannot be truncated")
	wantOneError(t, group("p,q"), 3, "Invalid group")
	wantOneError(t, group("a"), 3, "outside this group")
	parse(t, dependent+lines(group("x")), Options{})
}

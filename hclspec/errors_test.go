package hclspec

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/stages"
)

// preamble takes up one line each, so a case's own text starts on line 5.
const preamble = `input "a" { distribution = uniform(1, 2) }
input "b" { distribution = uniform(3, 4) }
variable "n" { default = 50 }
sample "train" { n = var.n }
`

func diagnose(t *testing.T, src string, opts Options) []Diagnostic {
	t.Helper()
	_, err := Parse("study.hcl", []byte(src), opts)
	var failure *Error
	if !errors.As(err, &failure) {
		t.Fatalf("got %v, want an *Error", err)
	}
	return failure.Diagnostics
}

// lines writes a study with "|" for each newline.
func lines(text string) string { return strings.ReplaceAll(text, " | ", "\n") + "\n" }

func model(formula string) string {
	return `model "m" { | output "y" { value = ` + formula + ` } | }`
}

func local(expression string) string { return "locals { x = " + expression + " }" }

func doubling(first, step string) string {
	text := "locals { | v0 = " + first
	for i := range 60 {
		text += fmt.Sprintf("\nv%d = %s", i+1, strings.ReplaceAll(step, "@", fmt.Sprint("local.v", i)))
	}
	return text + "\n}"
}

const tails = `sample "s" { | for_each = ["bottom", "top"] | n = 9 | } | model "m" { | output "y" { value = a } | } | `

// Each case has one fault, which must give exactly one error.
func TestErrors(t *testing.T) {
	use := func(from string) string { return tails + `evaluate "e" { | from = ` + from + ` | model = model.m | }` }
	each := func(value string) string { return `sample "s" { | for_each = ` + value + ` | n = 9 | }` }
	input := func(d string) string { return `input "c" { distribution = ` + d + ` }` }
	for _, c := range []struct {
		text            string
		line            int // within text; 0 for any
		summary, detail string
	}{
		{`sampel "s" { n = 1 } | locals { x = sample.s }`, 1, "Unknown type of block", `"sample"?`},
		{`var "k" { default = 1 } | locals { x = var.k }`, 1, "Unknown type of block", `"variable"?`},
		{`seed = 1`, 1, "Attribute outside a block", "study {"},
		{`sample { n = 1 }`, 1, "Block needs one name", `sample "NAME"`},
		{`sample "a.b" { n = 1 }`, 1, "Invalid name", `"a.b"`},
		{`study "s" {}`, 1, "Unexpected name", "study {"},
		{`study {} | study {}`, 2, "Duplicate study block", "line 5"},
		{`study { seed = 1.5 }`, 1, "Invalid seed", "1.5"},
		{`study { replicates = 1e6 }`, 1, "Invalid replicates", "1 to 1000"},
		{`sample "train" { n = 1 }`, 1, "Duplicate name", "line 4"},
		{`locals { x = 1 } | locals { x = 2 }`, 2, "Duplicate name", "local.x"},
		{`locals { | x { } | }`, 2, "Unknown type of block", "NAME = VALUE"},
		{`sample "s" { | n = 5 | methd = "lhs" | }`, 3, "Unknown attribute", `"method"?`},
		{tails + `evaluate "e" { | from = sample.train | modell = model.m | }`, 10, "Unknown attribute", `"model"?`},
		{`sample "s" { | n { } | }`, 2, "Attribute written as a block", "n = VALUE"},
		{`sample "s" { n = null }`, 1, "Missing attribute", "needs n"},
		{`sample "s" { n = [null] }`, 1, "Null in a list", "n has"},
		{`sample "s" { n = { k = 1 } }`, 1, "Wrong type of value", "a map"},
		{`sample "s" { | n = 5 | method = lhs | }`, 3, "Unknown name", `"lhs"`},
		{`sample "s" { n = n }`, 1, "Unknown name", "var.n"},
		{`sample "s" { n = var.n-1 }`, 1, "Minus sign inside a name", "var.n - 1"},
		{`sample "s" { n = each.key }`, 1, "No for_each here", "for_each"},
		{`sample "s" { n = a }`, 1, "Input outside a formula", "let"},
		{`sample "s" { | n = | }`, 2, "Invalid expression", "parentheses"},

		{`variable "v" {} | sample "s" { n = var.v }`, 1, "Variable has no value", "--var v="},
		{`variable "v" { defaults = 1 }`, 1, "Unknown attribute", `"default"?`},
		{`variable "v" { default = var.n }`, 1, "Reference in a default", "locals"},
		{`locals { | x = local.y | y = local.x | }`, 3, "Cycle", "local.x -> local.y -> local.x"},
		{`fit "f" { | from = evaluate.e | degree = 1 | } | evaluate "e" { | from = sample.train | model = fit.f | }`, 7, "Cycle", "fit.f -> evaluate.e -> fit.f"},
		{input("sample.train"), 1, "Cycle", "input.c -> sample.train -> input.c"},

		{input("uniform(2, 1)"), 1, "Invalid distribution", "uniform(2, 1)"},
		{input("normal(0)"), 1, "Invalid distribution", "normal(mean, sd)"},
		{input("normal(0, null)"), 1, "Invalid distribution", "sd must be a number"},
		{input("truncated(1, 2, 3)"), 1, "Invalid distribution", "must be a distribution"},
		{input(`discrete([true])`), 1, "Invalid distribution", "list of numbers"},
		{input("unifrom(0, 1)"), 1, "Unknown function", `"uniform"?`},
		{input("uniform"), 1, "Unknown name", "uniform(lo, hi)"},
		{input(`"uniform(0, 1)"`), 1, "Not a distribution", "without quotes"},
		{input("null"), 1, "Not a distribution", "null"},
		{input("uniform(.5, 0.7)"), 1, "Number starts with a point", "0.5"},
		{`input "c" {}`, 1, "Missing attribute", "distribution"},
		{`input "c" { | distribution = normal(0, 1) | unit = 1 | }`, 3, "Wrong type of value", "unit"},
		{`input "var" { distribution = normal(0, 1) }`, 1, "Reserved name", `"var"`},
		{`input "c-d" { distribution = normal(0, 1) }`, 1, "Invalid name", "c_d"},

		{model("a-b"), 2, "Minus sign inside a name", "a - b"},
		{model("a-0.5"), 2, "Minus sign inside a name", "a - 0.5"},
		{model("a- b"), 2, "Minus sign inside a name", "a - b"},
		{model("a-sin(b)"), 2, "Minus sign inside a name", "a - sin"},
		{model("a^2"), 2, "No ^ operator", "pow(a, 2)"},
		{model("a**2"), 2, "No ** operator", "pow(a, 2)"},
		{model("a*.5"), 2, "Number starts with a point", "0.5"},
		{model("5. * a"), 2, "Number ends with a point", "5.0"},
		{model("2a"), 2, "Missing operator", "2 * a"},
		{model("2(a + b)"), 2, "Missing operator", "2 * ("},
		{model("a(1 + b)"), 2, "Missing operator", "a * ("},
		{model("0 < a < 1"), 2, "Chained comparison", "&&"},
		{model("aa"), 2, "Unknown name", `"a"?`},
		{model("n"), 2, "Unknown name", "var.n"},
		{model("input.a"), 2, "Unknown name", "bare name"},
		{model("sample.train"), 2, "Not possible in a formula", "no stage"},
		{model("[a, b][0]"), 2, "Not possible in a formula", "a changes"},
		{model("a[0]"), 2, "Not a list or object", "a is"},
		{model("sqr(a)"), 2, "Unknown function", `"sqrt"?`},
		{model("arctan(a)"), 2, "Unknown function", `"atan"?`},
		{model("pow(a)"), 2, "Wrong number of arguments", "2 arguments, not 1"},
		{model("min([])"), 2, "Wrong number of arguments", "at least one"},
		{model(`"a + b"`), 2, "Formula in quotes", "quotes"},
		{model("a + null"), 2, "Not a number", "null"},
		{model("sum([for i in 3 : a])"), 2, "Wrong type of value", "for needs"},
		{model("sum([for i in [1] : a if i])"), 2, "Wrong type of value", "if needs"},
		{`model "m" {}`, 1, "Model has no output", "output"},
		{`model "m" { | output "y" {} | }`, 2, "Missing attribute", "value"},
		{`model "m" { | output "a" { value = b } | }`, 2, "Name of an input", "output"},
		{`model "m" { | let { a = a + 1 } | output "y" { value = a } | }`, 2, "Name of an input", "let"},
		{`model "m" { | lett { k = 1 } | output "y" { value = k } | }`, 2, "Unknown type of block", `"let"?`},
		{`model "m" { | let = { k = 1 } | output "y" { value = k } | }`, 2, "Block written as an attribute", "let"},
		{`model "m" { | output "y" { value = a } | output "y" { value = b } | }`, 3, "Duplicate name", "output y"},
		{`model "m" { | output "y" { value = [a, b] } | output "z" { value = y } | }`, 3, "A series, not a number", "peak(y)"},
		{`model "m" { | let { | p = q | q = p | } | output "y" { value = p } | }`, 4, "Cycle", "p -> q -> p"},

		{use("sample.trian"), 9, "Unknown name", "sample.train?"},
		{use("smaple.train"), 9, "Unknown name", `"sample"?`},
		{use("sample"), 9, "Incomplete reference", "sample.NAME"},
		{use(`"sample.train"`), 9, "Reference in quotes", "sample.train"},
		{use("sample.s"), 9, "Reference needs a key", `sample.s["bottom"]`},
		{use("sample.s.tp"), 9, "Unknown key", `"top"?`},
		{use(`sample.s[lower("TP")]`), 9, "Unknown key", `"top"?`},
		{use("sample.train.top"), 9, "Unknown key", "single stage"},
		{use("model.m"), 9, "Reference to the wrong kind", "model.m"},
		{each("3"), 2, "Invalid for_each", "number 3"},
		{each("null"), 2, "Invalid for_each", "null"},
		{each("sample.train"), 2, "Invalid for_each", "sample.train"},
		{each("[sample.train]"), 2, "Invalid for_each", "map"},
		{each(`"sample.train"`), 2, "Reference in quotes", "sample.train"},
		{each(`["a/b"]`), 2, "Invalid key", "a/b"},
		{each(`[1, 1.0]`), 2, "Duplicate key", `"1"`},
		{each(`{ k = 1, k = 2 }`), 2, "Duplicate key", "twice"},
		{`sample "s" { | for_each = [] | n = var.nn | }`, 3, "Unknown name", "var.n?"},
		{`sample "s" { | for_each = [-1, -2] | n = each.value | }`, 3, "", "-1"},
		{`sample "s" { | for_each = [1, 2] | n = each.valeu | }`, 3, "Unknown key", `"value"?`},
		{`sample "s" { | foreach = [1, 2] | n = each.value | }`, 2, "Unknown attribute", `"for_each"?`},

		{local("1e999999999"), 1, "Number out of range", "1e308"},
		{local("1e-999999999"), 1, "Number out of range", "1e308"},
		{local(`"1e999999999" + 1`), 1, "Number out of range", "1e308"},
		{local("1 / 0"), 1, "Number out of range", "divides by zero"},
		{local("0 / 0"), 1, "Operation failed", ""},
		{local("sqrt(-1)"), 1, "Error in function call", "sqrt(-1) is NaN"},
		{local(strings.Repeat("1", 101)), 1, "Number too long", "100"},
		{local(strings.Repeat("(", 5000)), 1, "Nesting too deep", "100"},
		{local(strings.Repeat(`"${`, 5000)), 1, "Nesting too deep", "100"},
		{local(strings.Repeat("-", maxChain+1) + "1"), 1, "Expression too long", "20000"},
		{local(strings.Repeat("1+", maxChain+1) + "1"), 1, "Expression too long", "20000"},
		{local(strings.Repeat("a?1:", maxChain+1) + "1"), 1, "Expression too long", "20000"},
		{local(`"` + strings.Repeat("%{if a}", maxChain+1) + `"`), 1, "Expression too long", "20000"},
		{local("{for k in []: k => " + strings.Repeat("!\n", maxChain+1) + "a}"), 0, "Expression too long", "20000"},
		{local("range(1e9)"), 1, "Error in function call", "at most 4096"},
		{local("setproduct(range(999), range(999), range(999))"), 1, "Error in function call", "100000"},
		{local("toset(range(0, 400, 0.1))"), 1, "Error in function call", "100000"},
		{local(`format("%999999999d", 1)`), 1, "Error in function call", "100000"},
		{local("[for i in range(999): [for j in range(999): [for k in range(999): 0]]]"), 1, "Too much to evaluate", "steps"},
		{doubling("1", "[@, @]"), 0, "Too much to evaluate", "steps"},
		{doubling(`"x"`, `"${@}${@}"`), 0, "Too much to evaluate", "steps"},
		{doubling("2", "@ * @"), 12, "Number out of range", "1e308"},
		{each(`flatten([for i in range(101): [for j in range(100): "${i}_${j}"]])`), 2, "Too many stages", "10000"},
	} {
		t.Run(abridge(c.text), func(t *testing.T) {
			got := diagnose(t, preamble+lines(c.text), Options{})
			d := got[0]
			if len(got) != 1 || c.line > 0 && d.Line != c.line+4 || !strings.Contains(d.Summary, c.summary) || !strings.Contains(d.Detail, c.detail) {
				t.Errorf("want one %q with %q on line %d, got\n%v", c.summary, c.detail, c.line+4, &Error{got})
			}
		})
	}
}

func TestErrorsComeTogetherInFileOrder(t *testing.T) {
	got := diagnose(t, lines(`sample "s" { n = var.size } | `+model("a^2")+` | input "a" { distribution = uniform(1, 0) } | study { sead = 1 }`), Options{})
	var at []int
	for _, d := range got {
		at = append(at, d.Line)
	}
	if fmt.Sprint(at) != "[1 3 5 6]" {
		t.Errorf("errors on lines %v:\n%v", at, &Error{got})
	}
}

func TestRendering(t *testing.T) {
	got := diagnose(t, preamble+"sample \"s\" {\n  n = var.nn\n}\n", Options{})[0].String()
	const want = `Error: Unknown name

  on study.hcl line 6, in sample "s":
  6:   n = var.nn

There is no var.nn. Did you mean var.n?`
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestWrongOptions(t *testing.T) {
	for want, opts := range map[string]Options{
		`Did you mean "n"?`: {Vars: map[string]string{"nn": "1"}},
		"--var n=many":      {Vars: map[string]string{"n": "many"}},
		"--var n=1e9999999": {Vars: map[string]string{"n": "1e9999999"}},
		"--var n=NaN":       {Vars: map[string]string{"n": "NaN"}},
		"--replicates":      {Replicates: maxReplicates + 1},
	} {
		if got := diagnose(t, preamble, opts); len(got) != 1 || !strings.Contains(got[0].Detail, want) {
			t.Errorf("want %q, got\n%v", want, &Error{got})
		}
	}
}

func TestWrongFiles(t *testing.T) {
	var inputs strings.Builder
	for i := range stages.MaxInputs + 5 {
		fmt.Fprintf(&inputs, "input \"x%d\" { distribution = uniform(0, 1) }\n", i)
	}
	for _, c := range [][2]string{
		{strings.Repeat(" ", maxFileBytes+1), "Study file too large"},
		{preamble + "# 5 \xb5m\n", "Invalid text encoding"},
		{preamble + "\x00", "Invalid text encoding"},
		{"\xff\xfea\x00\x00\xd8", "Invalid text encoding"},
		{inputs.String(), "Too many inputs"},
	} {
		if got := diagnose(t, c[0], Options{}); len(got) != 1 || got[0].Summary != c[1] {
			t.Errorf("want %q, got\n%v", c[1], &Error{got})
		}
	}
	if got := diagnose(t, strings.Repeat("wrong {}\n", 2*maxErrors), Options{}); len(got) != maxErrors+1 {
		t.Errorf("got %d errors, want %d and a note", len(got), maxErrors)
	}
	if _, err := Load(t.TempDir()+"/absent.hcl", Options{}); !errors.As(err, new(*Error)) {
		t.Errorf("a missing file gave %v", err)
	}
}

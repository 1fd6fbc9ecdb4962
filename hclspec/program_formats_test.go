package hclspec

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestFormatsAgainstDistributions(t *testing.T) {
	for _, c := range []struct{ law, deck, attribute, want string }{
		{law: "uniform(1e-7, 4e-7)", deck: "\n${x:%12f}", want: "error.*deck.tpl line 2.*Use %12.4e"},
		{law: "normal(101325, 0.1)", deck: "${x:%.6g}", want: "error.*only 1 value"},
		{law: "uniform(2.1e11, 2.1001e11)", deck: "${x:%.3e}", want: "error"},
		{law: "uniform(0, 0.01)", attribute: `env = { X = format("%.1f", x) }`, want: "error.*study.hcl line 5, in env"},
		{law: "discrete([0.001, 0.002])", deck: "${x:%.1f}", want: "error"},
		{law: "uniform(0, 0.4)", deck: "${x:%.0f}", want: "error"},
		{law: "uniform(0, 1)", deck: "${x:%.0f}", want: "warning.*discrete distribution"},
		{law: "uniform(1, 2)", deck: "${x:%4.1f}", want: "warning.*only 11 values.*Use %6.4f"},
		{law: "loguniform(1e-7, 1)", deck: "${x:%f}", want: "warning"},
		{law: "discrete([1.25, 2.5])", deck: "${x:%.1f}", want: "warning.*changes the values"},
		{law: "uniform(1e-7, 4e-7)", deck: "* ${x:%f}\n${x:%e}", want: "warning.*line 1.*in full elsewhere"},
		{law: "uniform(1e-5, 4e-5)", deck: "${x}", want: "warning.*reads only the first 20"},
		{law: "uniform(1e-5, 4e-5)", attribute: `env = { X = x }`},
		{law: "uniform(1e-7, 4e-7)", deck: "${x:%.6g} ${x:%10.3e}"},
		{law: "uniform(1e-7, 4e-7)", deck: "${x:%g}", want: "warning.*${x:%g} writes"},
		{law: "uniform(1, 4)", deck: "\n${x * 1e-7:%f}", want: "error.*deck.tpl line 2.*leaves x * 1e-7 only 1 value"},
		{law: "uniform(1, 4)", attribute: `env = { X = format("%.1f", x / 1000) }`, want: "error.*in env"},
		{law: "uniform(1, 4)", deck: "${x / 1e5}", want: "warning.*Write ${x / 1e5:%.12e}"},
		{law: "uniform(1, 4)", deck: "${1e-5 / 3}", want: "warning.*reads only the first 20"},
		{law: "uniform(1, 4)", deck: `${format("%f", 1.2e-7)}`, want: "erases a number.*as 0.000000"},
		{law: "uniform(1e-7, 4e-7)", deck: "${x * 1e9:%.3f} ${round(x * 1e7):%.0f} ${1 / 3:%.4f} ${0:%f}"},
		{law: "uniform(1, 4)", deck: "${tiny:%f}", want: "erases a number.*tiny, which is 1.2e-07, as 0.000000"},
		{law: "uniform(1, 4)", deck: "${tiny:%f} ${tiny:%e}", want: "warning.*as 0.000000"},
		{law: "uniform(1, 4)", deck: "${tiny} ${tiny:%.3e} ${tiny * 1e7:%.1f}"},
		{law: "uniform(900, 1100)", deck: "${x:%.0f} ${x}"},
		{law: "normal(0, 1)", deck: "${x:%.3f} ${x}"},
		{law: "discrete([1, 2, 3])", deck: "${x:%.0f} ${x:%d}"},
		{law: "discrete([0.1, 0.2])", deck: "${x:%.1f}"},
		{law: `discrete(["a", "b"])`, deck: "${x:%8s}"},
	} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, "deck.tpl"), []byte(c.deck), 0o666); err != nil {
			t.Fatal(err)
		}
		study, err := Parse(filepath.Join(dir, "study.hcl"), []byte(`input "x" { distribution = `+c.law+` }
model "m" {
  command = ["cat", "deck"]
  templates = { deck = "deck.tpl" }
  `+c.attribute+`
  output "y" {}
}
input "tiny" { value = 1.2e-7 }
sample "s" { n = 4 }
evaluate "e" {
  from = sample.s
  model = model.m
}`), Options{})
		var got string
		if err != nil {
			got = strings.Replace(err.Error(), "Format erases an input", "error", 1)
		} else if warnings := study.Stages[1].FormatWarnings(); warnings != nil {
			got = "warning: " + strings.Join(warnings, " ")
		}
		rest, ok := got, (got == "") == (c.want == "")
		for part := range strings.SplitSeq(c.want, ".*") {
			var found bool
			_, rest, found = strings.Cut(rest, part)
			ok = ok && found
		}
		if !ok {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

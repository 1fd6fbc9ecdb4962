package hclspec

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/tailwise-uq/tailwise/stages"
)

const beam = `study { seed = 7 }
variable "tail" { default = 0.05 }
variable "sides" { default = ["top", "bottom"] }
locals {
  load = truncated(lognormal(log(local.mean), 0.2), 1, 1e5)
  mean = 8000
}
input "load" {
  distribution = local.load
  unit         = "N"
  description  = <<-TEXT
    Tip load,
    ± 20 %
  TEXT
}
input "depth" { distribution = uniform(0.09, 0.12) }
model "beam" {
  let { inertia = 0.05 * pow(depth, 3) / 12 }
  output "sag" {
    value = load * 8 / (3 * 2.1e11 * inertia)
    unit  = "m"
  }
}
fit "global" {
  from   = evaluate.train
  degree = 4
}
sample "train" {
  n      = 2000
  stream = "sample.old"
}
evaluate "train" {
  from  = sample.train
  model = model.beam
}
evaluate "by" {
  for_each = { poly = { with = fit.global }, func = { with = model.beam } }
  from     = sample.train
  model    = each.value.with
}
filter "tail" {
  for_each = var.sides
  from     = evaluate.by.poly
  side     = each.key
  fraction = var.tail
}
kde "tail" {
  for_each = filter.tail
  from     = each.key == "top" ? each.value : filter.tail[each.key]
}
filter "size" {
  for_each = [for i in range(1, 3) : i / 20]
  from     = evaluate.by["func"]
  side     = "top"
  fraction = each.value
}
kde "one" { from = filter.size[0.05] }
`

func parse(t testing.TB, src string, opts Options) *Study {
	t.Helper()
	study, err := Parse("study.hcl", []byte(src), opts)
	if err != nil {
		t.Fatal(err)
	}
	return study
}

func addresses(list []*stages.Stage) string {
	var names []string
	for _, s := range list {
		names = append(names, s.Address())
	}
	return strings.Join(names, " ")
}

func keys(study *Study) string {
	var text strings.Builder
	for _, s := range study.Stages {
		for _, line := range s.Key(study.Seed, 0) {
			fmt.Fprintln(&text, s.Address(), line.Label, line.Value)
		}
	}
	return text.String()
}

func TestGraph(t *testing.T) {
	study := parse(t, beam, Options{})
	var got []string
	for _, s := range study.Stages {
		got = append(got, s.Address()+" < "+addresses(s.Upstream()))
	}
	want := []string{
		"sample.train < ", "evaluate.train < sample.train", "fit.global < evaluate.train",
		"evaluate.by.func < sample.train", "evaluate.by.poly < sample.train fit.global",
		"filter.tail.top < evaluate.by.poly", "filter.tail.bottom < evaluate.by.poly",
		"kde.tail.top < filter.tail.top", "kde.tail.bottom < filter.tail.bottom",
		"filter.size.0.05 < evaluate.by.func", "filter.size.0.1 < evaluate.by.func", "kde.one < filter.size.0.05",
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
	load := study.Inputs[0]
	if study.Seed != 7 || study.Replicates != 1 || load.Unit != "N" || load.Distribution.Of.Family != "lognormal" || study.Outputs[0] != (Output{"sag", "m", ""}) {
		t.Errorf("got %+v", study)
	}
	seed := int64(0)
	if study = parse(t, beam, Options{Seed: &seed, Replicates: 3}); study.Seed != 0 || study.Replicates != 3 {
		t.Errorf("options gave seed %d and %d replicates", study.Seed, study.Replicates)
	}
}

func TestSelect(t *testing.T) {
	study := parse(t, beam, Options{})
	for address, want := range map[string]string{
		"kde.tail": "kde.tail.top kde.tail.bottom", "filter.size.0.05": "filter.size.0.05", "fit.global": "fit.global",
		"filter.size.0": "", "kde": "",
	} {
		if got, err := study.Select(address); addresses(got) != want || (err != nil) != (want == "") {
			t.Errorf("%s gave %q, %v", address, addresses(got), err)
		}
	}
	if _, err := study.Select("kde.tails"); err == nil || !strings.Contains(err.Error(), `"kde.tail"?`) {
		t.Errorf("got %v", err)
	}
}

func TestExplain(t *testing.T) {
	study := parse(t, beam, Options{})
	problem := fmt.Errorf("run: %w", &stages.Problem{Attribute: "fraction", Summary: "Too few", Detail: "Use more."})
	if d := study.Explain("filter.tail.top", problem); d.Source != "  fraction = var.tail" || d.Key != "top" || d.Summary != "Too few" {
		t.Errorf("got %+v", d)
	}
	if d := study.Explain("fit.global", errors.New("disk full")); d.Source != `fit "global" {` || d.Detail != "disk full" {
		t.Errorf("got %+v", d)
	}
}

func TestEncodingsLoadTheSame(t *testing.T) {
	want := parse(t, beam, Options{})
	crlf := strings.ReplaceAll(beam, "\n", "\r\n")
	texts := []string{crlf, "\uFEFF" + beam}
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		for _, bom := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
			text, err := unicode.UTF16(order, bom).NewEncoder().String(crlf)
			if err != nil {
				t.Fatal(err)
			}
			texts = append(texts, text)
		}
	}
	path := filepath.Join(t.TempDir(), "study.hcl")
	for i, text := range texts {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		got, err := Load(path, Options{})
		if err != nil || got.Text != beam || keys(got) != keys(want) || !reflect.DeepEqual(got.Inputs, want.Inputs) {
			t.Errorf("encoding %d differs: %v", i, err)
		}
	}
}

func TestVarText(t *testing.T) {
	for _, c := range []struct{ fallback, text, want string }{
		{"1", ".5", "0.5"}, {"1", "1e3", "1000"}, {"1", "9007199254740993", "9007199254740993"}, {"true", "false", "false"},
		{`"a"`, "007", `"007"`}, {`"a"`, "${x} y", `"$${x} y"`}, {`"a"`, `"b"`, `"b"`}, {`"a"`, "", `""`},
		{"[1]", "[2, 3]", "[2, 3]"}, {"[1]", "2, .3", "[2, 0.3]"}, {`["a"]`, "top,1", `["top", "1"]`}, {`["a"]`, "[]", "[]"},
		{"{ a = 1 }", `{ b = 2, "c d" = 3 }`, `{b = 2, "c d" = 3}`}, {"null", "auto", `"auto"`}, {"null", "4", "4"},
		{"1", "auto", ""}, {"true", "1", ""}, {"[1]", `["a"]`, ""}, {"[1]", "1,,2", ""}, {"1", "null", ""}, {"1", "1\nb = 2", ""},
	} {
		study, err := Parse("study.hcl", []byte(`variable "v" { default = `+c.fallback+" }"), Options{Vars: map[string]string{"v": c.text}})
		if (err != nil) != (c.want == "") || err == nil && study.Variables["v"] != c.want {
			t.Errorf("%+v gave %+v, %v", c, study, err)
		}
	}
}

func TestFunctions(t *testing.T) {
	for expression, want := range map[string]string{
		"[for x in range(0.1, 0.5, 0.1) : x]":                                "[0.1, 0.2, 0.3, 0.4]",
		"[length(range(0, 1, 0.1)), range(2, 0)]":                            "[10, [2, 1]]",
		"[sum([1, 2]), max([1, 3]...), ceil(2.5), log2(8)]":                  "[3, 3, 3, 3]",
		`[for p in setproduct(["a"], [1, 2]) : format("%s_%d", p[0], p[1])]`: `["a_1", "a_2"]`,
		`keys(merge({ b = 1 }, { for k in toset(["a", "a"]) : k => 2 }))`:    `["a", "b"]`,
		`[length({ a = 1 }), lookup({ a = 1 }, "b", 2), try({}.a, 3)]`:       "[1, 2, 3]",
		`join("-", distinct(concat(split(",", "a,b"), flatten([["a"]]))))`:   `"a-b"`,
		`"%{for x in [{ k = 1 }, { k = 2 }][*].k}${x}%{endfor}"`:             `"12"`,
		"[false ? 1 / 0 : 1, max(0.1, 0) == 0.1, cos(pi)]":                   "[1, true, -1]",
		`"1e23456"`: `"1e23456"`,
		`[setunion([1], [2]), setsubtract([1, 2], [1]), setintersection([1, 2], [1])]`: "[[1, 2], [2], [1]]",
		"discrete([1, 2])": "discrete([1, 2], [1, 1])",
	} {
		if got := parse(t, `variable "v" { default = `+expression+" }", Options{}).Variables["v"]; got != want {
			t.Errorf("%s is %s, want %s", expression, got, want)
		}
	}
}

func TestMutatedFilesNeverPanic(t *testing.T) {
	words := regexp.MustCompile(`\w+|\s+|.`).FindAllString(beam, -1)
	extra := strings.Fields(`null [] {} [null] true "" ${ %{ ... => ^ ** .5 1e400 0 -1 each var fit.global filter.tail [*] try(null) sum([]) toset([null]) for`)
	rng := rand.New(rand.NewPCG(1, 2))
	values := regexp.MustCompile(`= .*`).FindAllStringIndex(beam, -1)
	loaded := 0
	for trial := range 1500 {
		mutant := append([]string(nil), words...)
		mutant[rng.IntN(len(mutant))] = words[rng.IntN(len(words))]
		mutant[rng.IntN(len(mutant))] = extra[rng.IntN(len(extra))]
		text := strings.Join(mutant, "")
		if trial%2 == 0 {
			at := values[rng.IntN(len(values))]
			text = beam[:at[0]+2] + extra[rng.IntN(len(extra))] + beam[at[1]:]
		}
		study, err := Parse("study.hcl", []byte(text), Options{})
		if err != nil && strings.Contains(err.Error(), "goroutine") {
			t.Fatalf("a stack trace in\n%v", err)
		}
		if err == nil {
			keys(study)
			loaded++
		}
	}
	if loaded == 0 {
		t.Error("no mutant got as far as loading")
	}
}

func BenchmarkLoad200Stages(b *testing.B) {
	var text strings.Builder
	text.WriteString(preamble + lines(model("a * b")))
	for i := range 100 {
		fmt.Fprintf(&text, "sample \"s%d\" { n = 100 }\nevaluate \"e%[1]d\" {\n  from = sample.s%[1]d\n  model = model.m\n}\n", i)
	}
	for b.Loop() {
		parse(b, text.String(), Options{})
	}
}

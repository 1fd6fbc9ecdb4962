package simulator

import (
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// fuzzProgram is a program of a and b, with the outputs y and z read alike.
func fuzzProgram(spec Spec, how Output) (*Program, bool) {
	y, z := how, how
	y.Name, z.Name = "y", "z"
	spec.Inputs, spec.Outputs, spec.Keep = []string{"a", "b"}, []Output{y, z}, minKeep
	var faults SpecErrors
	readers := newReaders(&spec, &faults)
	return newProgram(manifest{Spec: spec}, readers), faults == nil
}

// readPrinted returns the outputs, or nil, at each point of a run that printed text.
// They must be finite, and the same once the record has been stored.
func readPrinted(t *testing.T, p *Program, text []byte, points ...[]float64) (outputs [][]float64) {
	c := p.newCollector(len(points))
	must(c.sources[""].Write(text))
	var records []*Record
	for _, point := range points {
		records = append(records, p.Unfinished(point, Exited, ""))
	}
	must(0, c.gather("missing", points, records))
	for _, r := range records {
		values, failure := p.Read(r)
		if (failure == nil) != (len(values) == 2) || slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
			t.Fatalf("read %v, %v", values, failure)
		}
		if stored, _ := p.Read(must(Decode(r.Encode()))); !slices.Equal(stored, values) {
			t.Fatalf("read %v, but %v from the stored record", values, stored)
		}
		outputs = append(outputs, values)
	}
	return outputs
}

// FuzzOutput reads a text in each way that a program's stdout can be read.
func FuzzOutput(f *testing.F) {
	f.Add([]byte(`{"y": 1.5e3, "n": {"y": [3, "}"]}, "z": -2}`), `"y": (\S+),`)
	f.Add([]byte("step {1}\n{\"y\": 1.5D+03,\n \"z\": NaN} {\"y\": "), `(?s)\A.*?(\d+)`)
	f.Add([]byte("gain = 1\ngain = -1.5-103\ngain = ****\n"), `^gain\s*=\s*(\S+)$`)
	f.Add([]byte("starting\n# a,y,\"z\"\n1.0,2,3\n3,NaN,4\ndone\n"), `(y)|z`)
	byKey, _ := fuzzProgram(Spec{}, Output{})
	byColumn, _ := fuzzProgram(Spec{Batch: 2}, Output{})
	f.Fuzz(func(t *testing.T, text []byte, pattern string) {
		point := []float64{1, 2}
		readPrinted(t, byColumn, text, point, []float64{3, 4})
		for _, first := range []bool{false, true} {
			if p, ok := fuzzProgram(Spec{}, Output{Pattern: pattern, First: first}); ok {
				readPrinted(t, p, text, point)
			}
		}
		var object map[string]any
		if got := readPrinted(t, byKey, text, point)[0]; got != nil && json.Unmarshal(text, &object) == nil {
			if object["y"] != got[0] || object["z"] != got[1] {
				t.Fatalf("read %v, but encoding/json reads %v", got, object)
			}
		}
	})
}

func FuzzDakotaResults(f *testing.F) {
	for _, text := range []string{"1.5 y\n2D+03 z\n", "1 2 [ 3 4 ]", "1 z 2 y", "FAIL", "1 y[kg] 2 z", `{"functions": {"y": 1, "z": "2"}}`, "nan f1\n2 f2\n3"} {
		f.Add([]byte(text))
	}
	p, _ := fuzzProgram(Spec{Protocol: "dakota"}, Output{})
	f.Fuzz(func(t *testing.T, text []byte) {
		r := p.Unfinished([]float64{1, 2}, Exited, "")
		r.Files = []KeptFile{{dakotaResults, Capture{Head: text, Size: int64(len(text))}}}
		got, failure := p.Read(r)
		if failure != nil {
			return
		}
		// The outputs are all the numbers that stand before any derivatives, in order.
		var want []float64
		content := strings.TrimSpace(strings.TrimPrefix(string(text), "\uFEFF"))
		if strings.HasPrefix(content, "{") {
			return
		}
		for _, word := range beforeDerivatives(content) {
			if v, err := parseNumber(word); err == nil {
				want = append(want, v)
			}
		}
		if !slices.Equal(got, want) {
			t.Fatalf("read %v, want %v", got, want)
		}
	})
}

func FuzzTemplate(f *testing.F) {
	f.Add("\xff\r\n${a} $${a} $a ${$} ${ a:%4d }${format(\"%8.1E\", a)} ${b:%-8s}", 2.0)
	f.Add("${c} ${a:%s}\n${a", 0.1)
	spec := &Spec{Inputs: []string{"a", "b"}, Labels: map[string][]string{"b": {"oak"}}}
	f.Fuzz(func(t *testing.T, text string, a float64) {
		values := map[string]value{"a": numberValue(a), "b": labelValue("oak")}
		escaped, errs := parseTemplate(strings.ReplaceAll(text, "$", "${$}"), spec)
		if got, err := escaped.fill(values, ""); errs != nil || err != nil || string(got) != text {
			t.Fatalf("with each $ escaped it gives %q, %v, %v", got, errs, err)
		}
		parsed, errs := parseTemplate(text, spec)
		for _, e := range errs {
			if e.line < 1 || e.line > 1+strings.Count(text, "\n") {
				t.Fatalf("an error is at line %d", e.line)
			}
		}
		for _, p := range parsed.Parts {
			if p.Input == "" {
				continue
			}
			// fmt marks a format that it cannot apply with "%!".
			if got, _ := values[p.Input].formatted(p.Format); strings.Contains(got, "%!") {
				t.Fatalf("%s gives %s", p.Format, got)
			}
		}
		var inKit template
		must(0, json.Unmarshal(must(json.Marshal(parsed)), &inKit))
		for i := range parsed.Parts {
			parsed.Parts[i].line = 0 // Only the checks of a study need it.
		}
		if !reflect.DeepEqual(inKit, parsed) {
			t.Fatalf("a kit would hold %s for %s", inKit, parsed)
		}
	})
}

package simulator

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
)

func driver(t *testing.T, script string) Spec {
	spec := shell(t, script)
	spec.Protocol, spec.Outputs = "dakota", []Output{{Name: "y"}, {Name: "z"}}
	return spec
}

func TestDakotaResultForms(t *testing.T) {
	for results, want := range map[string]string{
		"1.5 y[kg]\n2.5 z[MPa]":                   "[1.5 2.5]",
		"1 y[kg]\n2 z\n[ 3 4 ]\n[5 6]\n[[ 1 0 ]]": "[1 2]",
		"1 2[3 4]":                            "[1 2]",
		"1 z[MPa] 2 y[kg]":                    "labelled z",
		"":                                    "values is 0",
		"1 y":                                 "no output z",
		`{"functions": {"z": 2, "y": "1.5"}}`: "[1.5 2]",
		`{"functions": {"y": 1, "z": "nan"}}`: "not a finite",
		`{"functions": {"y": 1}}`:             "no such key",
		`{"functions": {"y": 1, "y": 2, "z": 3}}`:                     "as a key once",
		`{"functions": {"y": 1, "z": 2}`:                              "broken",
		`{"y": 1, "z": 2}`:                                            `"functions"`,
		`{"fail":true,"functions":{"y":1,"z":2}}`:                     "reported a failure",
		`{"fail":false,"functions":{"y":1,"z":2}}`:                    "[1 2]",
		`{"gradients": {"y": [7, 8]}, "functions": {"y": 1, "z": 2}}`: "[1 2]",
	} {
		spec := driver(t, `echo "$RESULTS" > "$2"`)
		spec.Env = map[string]string{"RESULTS": results}
		p, records := run(t, spec)
		expect(t, p, records[0], want)
	}
}

func TestDriverThatWritesNoResults(t *testing.T) {
	for script, want := range map[string]string{"exit 1": "exit code 1", "true": notWritten} {
		p, records := run(t, driver(t, script))
		expect(t, p, records[0], want)
	}
}

func TestOnlyLabelsTellWhichResultIsMissing(t *testing.T) {
	for results, want := range map[string]string{"2 z": "[NaN 2]", "2": "values is 1"} {
		p, records := run(t, driver(t, "echo "+results+" > $2"))
		expect(t, p.Needing([]string{"z"}), records[0], want)
	}
}

func TestStoredFaultOfADriverIsReadAgain(t *testing.T) {
	p, records := run(t, driver(t, "echo '1 y[kg] 2 z' > $2"))
	for id := range records[0].Readings {
		records[0].Readings[id] = reading{Fault: "the count of values is 1, and that of outputs 2"}
	}
	expect(t, p, records[0], "[1 2]")
}

func TestDriverIsToldItsFiles(t *testing.T) {
	spec := driver(t, `echo "$* $DAKOTA_PARAMETERS_FILE $DAKOTA_RESULTS_FILE"`)
	spec.Command = append(spec.Command, "--in={PARAMETERS}", "{RESULTS}")
	_, records := run(t, spec)
	if got := strings.TrimSpace(records[0].Stdout.String()); got != "--in=params.in results.out params.in results.out params.in results.out" {
		t.Error(got)
	}
}

func TestParametersAsJSON(t *testing.T) {
	spec := driver(t, `cat "$1"`)
	standard := must(Load(spec))
	spec.Protocol, spec.Labels = "dakota_json", map[string][]string{"a": {"x", "y", `mild "steel"`}}
	p, records := run(t, spec)
	var params map[string]any
	if err := json.Unmarshal(records[0].Stdout.Head, &params); err != nil {
		t.Fatal(err)
	}
	id, _ := params["eval_id"].(string)
	want := "map[analysis_components:[] derivative_variables:[1 2] eval_id:" + id + " metadata:[] " +
		`responses:[map[active_set:1 label:y] map[active_set:1 label:z]] variables:[map[label:b value:1.5] map[label:a value:mild "steel"]]]`
	if got := fmt.Sprint(params); got != want || p.Digest() == standard.Digest() {
		t.Errorf("got %s, and the digests %s and %s", got, p.Digest(), standard.Digest())
	}
}

package tree

import (
	"encoding/json"
	"math"
	"testing"
)

func parseResult(t *testing.T, source string) Result {
	t.Helper()
	var r Result
	if err := json.Unmarshal([]byte(source), &r); err != nil {
		t.Fatal(err)
	}
	return r
}

func wantJSON(t *testing.T, r Result, want string) {
	t.Helper()
	if got, err := json.Marshal(r); err != nil || string(got) != want {
		t.Errorf("got  %s (%v)\nwant %s", got, err, want)
	}
}

func TestResultKeepsItsOrder(t *testing.T) {
	const source = `{"z":[1,0.1,null,{}],"a":{"t":"x\"y","n":1e-300},"e":[]}`
	wantJSON(t, parseResult(t, source), source)
}

func TestArrange(t *testing.T) {
	r := parseResult(t, `{"y":{"mean":1,"total":{"a":1,"b":2,"c":3},"second":{"a,b":1,"a,c":2,"b,c":3},"list":[{"a":1,"c":2}]}}`)
	wantJSON(t, r.Arrange([]string{"c", "a", "b"}),
		`{"y":{"mean":1,"total":{"c":3,"a":1,"b":2},"second":{"c,a":2,"c,b":3,"a,b":1},"list":[{"c":2,"a":1}]}}`)
}

func TestAverage(t *testing.T) {
	wantJSON(t, Average([]Result{
		parseResult(t, `{"y":{"method":"sobol","n":0.1,"total":{"a":1,"b":1},"pairs":{"a,b":0}}}`),
		parseResult(t, `{"y":{"method":"sobol","n":0.1,"total":{"a":1,"b":null},"pairs":{}}}`),
		parseResult(t, `{"y":{"method":"sobol","n":0.1,"total":{"a":1,"b":1},"pairs":{"a,b":0}}}`),
	}), `{"y":{"method":"sobol","n":0.1,"total":{"a":1,"b":null},"pairs":{"a,b":0},"sd":{"n":0,"total":{"a":0,"b":null},"pairs":{"a,b":0}}}}`)

	r := Average([]Result{parseResult(t, `{"y":{"v":1}}`), parseResult(t, `{"y":{"v":3}}`), parseResult(t, `{"y":{"v":5}}`)})
	wantNumber(t, r, 3, 1e-15, "y", "v")
	wantNumber(t, r, 2, 1e-15, "y", "sd", "v")
}

func wantNumber(t *testing.T, r Result, want, tolerance float64, path ...string) {
	t.Helper()
	if got, ok := r.Get(path...).Float(); !ok || !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%v = %v, want %v ± %v", path, got, want, tolerance)
	}
}

func TestAverageKeepsAnOwnSD(t *testing.T) {
	mean := Average([]Result{parseResult(t, `{"y":{"sd":1}}`), parseResult(t, `{"y":{"sd":2}}`), parseResult(t, `{"y":{"sd":3}}`)})
	wantJSON(t, mean, `{"y":{"sd":2,"replicate_sd":{"sd":1}}}`)
}

func TestAverageKeepsAnEventWhole(t *testing.T) {
	mean := Average([]Result{
		parseResult(t, `{"y":{"probability":0.5,"direction":{"a":1,"b":-1},"most_likely":{"a":3,"b":"x"},"rule":{"text":"a > 2","above":{"a":2}}}}`),
		parseResult(t, `{"y":{"probability":0.5,"direction":{"a":0,"b":-1},"most_likely":{"a":-3,"b":"z"},"rule":{"text":"a < 0","below":{"a":0}}}}`)})
	wantJSON(t, mean, `{"y":{"probability":0.5,"direction":{"a":0,"b":-1},"most_likely":{"a":3,"b":"x"},"rule":{"text":"a \u003e 2","above":{"a":2}},"sd":{"probability":0}}}`)
}

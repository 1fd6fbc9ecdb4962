package stages

import (
	"encoding/json"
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
	wantNear(t, r, 3, 1e-15, "y", "v")
	wantNear(t, r, 2, 1e-15, "y", "sd", "v")
}

func TestDecodeRefusesWrongParts(t *testing.T) {
	s := unitStudy(t, "a", "b")
	parts, err := s.run(s.stage("sample", with{"n": 3})).Encode()
	if err != nil {
		t.Fatal(err)
	}
	for name, wrong := range map[string][][]byte{
		"missing column": parts[:3],
		"extra column":   append(parts[:4:4], parts[3]),
		"short column":   {parts[0], parts[1], parts[2], parts[3][:8]},
		"newer format":   {[]byte(`{"format":2}`), parts[1], parts[2], parts[3]},
	} {
		if _, err := Decode(wrong); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

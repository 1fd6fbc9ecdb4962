package compare

import (
	"encoding/json"
	"fmt"
	"testing"

	"github.com/tailwise-uq/tailwise/engine/internal/outcome"
)

func resultsOfJSON(t *testing.T, text string) []outcome.StageResult {
	t.Helper()
	results := []outcome.StageResult{{Address: "indices.i"}}
	check(t, json.Unmarshal([]byte(text), &results[0].Result))
	return results
}

func TestMovesAreLargestFirst(t *testing.T) {
	moves := Moves(
		resultsOfJSON(t, `{"mean":1000,"same":1,"list":[0.1,0.2],"gone":{"a":1}}`),
		resultsOfJSON(t, `{"mean":1010,"same":1,"list":[0.1,0.5]}`))
	var got string
	for _, m := range moves {
		got += fmt.Sprintf("%s %.2f; ", m.Name(), m.size())
	}
	if want := "gone.a +Inf; list.1 0.30; mean 0.01; "; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestRankingsIgnoreNoiseAndSign(t *testing.T) {
	for _, c := range [][3]string{
		{`{"method":"sobol","total":{"a":0.9,"b":1e-30,"c":2e-30}}`, `{"method":"sobol","total":{"a":0.8,"b":3e-30,"c":1e-30}}`, "a11 b22 c22 "},
		{`{"method":"skewness","contributions":{"total":{"a":2e-9,"b":1e-9}}}`, `{"method":"skewness","contributions":{"total":{"a":2e-9,"b":-3e-9}}}`, "b21 a12 "},
		{`{"method":"sobol","total":{"a":1}}`, `{"method":"sobol","total":{"a":null,"b":1}}`, "b01 a10 "},
	} {
		var got string
		for _, p := range Rankings(resultsOfJSON(t, `{"y":`+c[0]+`}`), resultsOfJSON(t, `{"y":`+c[1]+`}`))[0].Inputs {
			got += fmt.Sprintf("%s%d%d ", p.Name, p.RankBefore, p.RankAfter)
		}
		if got != c[2] {
			t.Errorf("%s to %s: got %q, want %q", c[0], c[1], got, c[2])
		}
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

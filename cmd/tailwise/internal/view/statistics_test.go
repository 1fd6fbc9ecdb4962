package view

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/engine"
)

func statisticsOf(t *testing.T, fields string) *Statistics {
	t.Helper()
	s := &Stage{StageResult: engine.StageResult{Kind: "statistics"}}
	if err := s.Result.UnmarshalJSON([]byte(`{"y":{` + fields + `}}`)); err != nil {
		t.Fatal(err)
	}
	return Subject{s, "y"}.Statistics()
}

func TestChances(t *testing.T) {
	const fit, runs = `"source":"fit","sd":100,"runs_range":{"min":70,"max":141},`, `"source":"runs","points":200,`
	for _, c := range [][4]string{
		{fit + `"limit":{"above":130}`, `"above":0.0073`, `"above":[0.0068,0.0079]`, "P(y > 130) = 0.73% (0.68% to 0.79%), about 1 in 137"},
		{fit + `"limit":{"above":130}`, `"above":7.4e-5`, `"above":[3.4e-5,1.6e-4]`, "P(y > 130) = 7.4e-5 (3.4e-5 to 1.6e-4), about 1 in 13,500"},
		{fit + `"limit":{"above":130}`, `"above":1.2e-4`, `"above":[8e-5,1.6e-4]`, "P(y > 130) = 0.012% (0.0080% to 0.016%), about 1 in 8,330"},
		{fit + `"limit":{"above":75}`, `"above":0.99973`, `"above":[0.9996,0.9998]`, "P(y > 75) = 99.973% (99.960% to 99.980%)"},
		{fit + `"limit":{"below":60.125}`, `"below":3.21e-6`, `"below":[2e-6,5e-6]`,
			"P(y < 60.125) = 3.2e-6 (2.0e-6 to 5.0e-6), about 1 in 312,000, by extrapolation from runs that reach 70.0"},
		{fit + `"limit":{"above":200}`, `"above":0`, `"above":[0,1e-9]`, "P(y > 200) is below 1e-9, by extrapolation from runs that reach 141.0."},
		{fit + `"limit":{"above":140}`, `"above":0`, `"above":[0,0.002]`, "P(y > 140) is below 1e-9, but the fit's error allows up to 0.20%."},
		{fit + `"limit":{"above":140}`, `"above":0`, `"above":[0,0.4]`, "P(y > 140) is unknown: the fit finds no such case, but its error allows up to 40%."},
		{`"source":"formula","limit":{"above":200}`, `"above":0`, `"above":[0,1e-9]`, "P(y > 200) is below 1e-9."},
		{fit + `"limit":{"above":10}`, `"above":1`, `"above":[0.999999999,1]`, "Every case has y > 10."},
		{runs + `"limit":{"above":130}`, `"above":0`, `"above":[0,0.0183]`, "None of the 200 runs has y > 130 (at most 1.8% of all cases)."},
		{fit + `"limit":{"above":90,"below":100}`, `"above":0.7,"below":0.6,"window":0.3`, `"window":[0.299,0.301]`, "P(90 < y < 100) = 30.0% (29.9% to 30.1%)"},
	} {
		s := statisticsOf(t, fmt.Sprintf(`%s,"probability":{%s},"interval":{"probability":{%s}}`, c[0], c[1], c[2]))
		if got := strings.Join(s.Chances(false), "\n"); got != c[3] {
			t.Errorf("got  %s\nwant %s", got, c[3])
		}
	}
}

func TestSpreadSuitsItsIntervals(t *testing.T) {
	s := statisticsOf(t, `"mean":95.1234,"sd":12.3456,"quantiles":{"0.5":1e-17,"0.999":141.26},"replicate_sd":{"mean":0.31,"sd":0},
		"interval":{"mean":[94.9,95.3],"sd":[8.2,16.4],"quantiles":{"0.999":[133.33,null]}}`)
	const want = "[{mean 95.1 ± 0.3 (94.9 to 95.3)} {sd 12 (8 to 16)} {50th percentile 0} {99.9th percentile 141.26 (at least 133.33)}]"
	if got := fmt.Sprint(s.Spread()); got != want || !s.Averaged || len(s.Unknown) > 0 {
		t.Errorf("got  %s\nwant %s; unknown %v", got, want, s.Unknown)
	}
}

func TestRemedies(t *testing.T) {
	for _, c := range [][2]string{
		// Moving the centre helps one limit, but harms the other more.
		{`"limit":{"above":3,"below":1},"probability":{"above":0.01,"below":0.01},"what_if":{
			"a":{"step":0.5,"tighter":{"probability":{"above":0,"below":0}},"lower":{"probability":{"above":0.001,"below":0.05}},"higher":{"probability":{"above":null}}},
			"b":{"fixed":{"steel":{"probability":{"above":0.002,"below":0.003},"beyond_runs":0.5}}}}`,
			"P(y > 3 or y < 1) 2.0%; halve the spread of a <1e-9; fix b at steel 0.50%*"},
		// No probability can fall, and a low quantile improves by rising.
		{`"sd":100,"limit":{"above":900},"probability":{"above":0},"quantiles":{"0.6":700,"0.01":400},"what_if":{"a":{"step":0.5,
			"lower":{"probability":{"above":0},"quantiles":{"0.01":350}},"higher":{"probability":{"above":0},"quantiles":{"0.01":450}}}}`,
			"1st percentile 400.0; raise a by 0.5 450.0"},
	} {
		s := statisticsOf(t, c[0])
		goal, changes := s.Remedies(FewRemedies)
		got := goal.Title + " " + goal.Text(s.Figures)
		for _, change := range changes {
			got += "; " + change.Action + " " + goal.Text(change.Figures) + change.Mark()
		}
		if got != c[1] {
			t.Errorf("got  %s\nwant %s", got, c[1])
		}
	}
}

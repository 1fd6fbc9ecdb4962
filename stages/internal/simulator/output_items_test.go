package simulator

import (
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/series"
)

func TestManyNumbers(t *testing.T) {
	const flood = "yes 'step {1} of many' | head -n 600000; "
	axis := &series.Axis{Output: "y", Name: "time", Values: []float64{0, 1, 2}}
	one, two := `u = (\S+)`, `^(\S+) u = (\S+)`
	for _, c := range []struct {
		script string
		output Output
		want   string
	}{
		{`printf 'u = %s\n' 1 -4 3`, Output{Pattern: one, Match: "max"}, "[3]"},
		{`printf 'u = %s\n' -2 -4`, Output{Pattern: one, Match: "max"}, "[-2]"},
		{`printf 'u = %s\n' 1 -4 3`, Output{Pattern: one, Match: "min"}, "[-4]"},
		{`printf 'u = %s\n' 1 -4 3`, Output{Pattern: one, Match: "max_abs"}, "[4]"},
		{`printf 'u = %s\n' 1 -4 9`, Output{Pattern: one, Match: "mean"}, "[2]"},
		{`echo u = 1; ` + flood + `echo u = 2; ` + flood + `echo u = 4`, Output{Pattern: one, Match: "sum"}, "[7]"},
		{`printf 'u = %s\n' 1 NaN 3`, Output{Pattern: one, Match: "max"}, "not a finite"},
		{`printf 'u = %s\n' 1 -999 3`, Output{Pattern: one, Match: "max"}, "failure_values"},
		{`printf 'u = %s\n' 1e308 1e308`, Output{Pattern: one, Match: "sum"}, "not a finite"},
		{`echo '{"y": [1, 5, 2]}'`, Output{Match: "max"}, "[5]"},
		{`echo '{"y": [1, 5, 2]}'`, Output{}, "series"},
		{`printf '{"y": [1,\n 5,\r\n 2\n]}'`, Output{Series: axis}, "[1 5 2]"},
		{`echo '{"y": [1, 5]}'`, Output{Series: axis}, "has 2 numbers, but its series has 3"},
		{`echo '{"y": [1, NaN, 2]}'`, Output{Series: axis}, "at number 2 of 3 is NaN"},
		{`echo '{"y": [[1, 2, 3]]}'`, Output{Series: axis}, "not a number"},
		{`echo '{"y": []}'`, Output{Series: axis}, "empty list"},
		{`echo '{"y": 1}'`, Output{Series: axis}, "not a list"},
		{`echo '{"time": [0, 4], "y": [0, 8]}'`, Output{Series: axis}, "[0 2 4]"},
		{`echo '{"time": [2, 0], "y": [0, 8]}'`, Output{Series: axis}, "[8 4 0]"},
		{`echo '{"time": [0, 1, 1.5], "y": [0, 8, 1]}'`, Output{Series: axis}, "runs from time = 0 to 1.5"},
		{`echo '{"time": [0, 2, 0, 2], "y": [0, 8, 1, 1]}'`, Output{Series: axis}, "goes back"},
		{`echo '{"time": [0, 2], "y": [0, 8, 1]}'`, Output{Series: axis}, "but time has 2"},
		{`printf 'u = %s\n' 1 -4 3`, Output{Pattern: one, Series: axis}, "[1 -4 3]"},
		{`printf '%s u = %s\n' 0 1 0.5 2 2.5 6`, Output{Pattern: two, Series: axis}, "[1 3 5]"},
		{`printf 'Time,x,y\r\n0,a,1\r\n2,b,3\r\n' > out.csv`, Output{File: "out.csv", Series: axis}, "[1 2 3]"},
		{`printf 'print v(o) now\nIndex time v(o)\n---\n0\t0\t1\t\nIndex time v(o)\n1\t2\t3\nall is done\n'`, Output{Column: "v(o)", Series: axis}, "[1 2 3]"},
		{`printf '# a; "b c"\n1;2\n3;4\n'`, Output{Column: "b c"}, "[4]"},
		{`printf 'a,b\n1,2\n3\n'`, Output{Column: "b"}, "has 1 cells"},
		{`printf 'a,b\n1,2\n3,\n'`, Output{Column: "b", Match: "max"}, "not a number"},
		{`printf 'a,b\n1,2\n'`, Output{Column: "c"}, "no header names"},
	} {
		t.Run(c.script, func(t *testing.T) {
			spec := shell(t, c.script)
			c.output.Name = "y"
			spec.Outputs, spec.Keep, spec.FailureValues = []Output{c.output}, 4096, map[string][]float64{"y": {-999}}
			p, records := run(t, spec)
			expect(t, p, records[0], c.want)
		})
	}
}

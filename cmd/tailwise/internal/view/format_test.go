package view

import (
	"math"
	"testing"
)

func TestFormats(t *testing.T) {
	for _, c := range [][2]string{
		{General(math.Copysign(0, -1)), "0"}, {General(123456.7), "123457"}, {General(1234567890), "1.2346e+09"}, {General(math.Inf(1)), "n/a"},
		{Share(-1e-9), "0.000"}, {Share(-0.0206), "-0.021"}, {Share(1e300), "1e+300"}, {Share(math.NaN()), "n/a"},
		{Score(0.5), "0.500"}, {Score(0.99512), "0.9951"}, {Score(0.99951), "0.999510"}, {Score(-123.456), "-123.46"},
		{Percent(0.07), "7%"}, {Percent(1.0 / 3), "33.3%"}, {Percent(1e-7), "1e-7"},
		{Count(1, "run"), "1 run"}, {Count(1002003, "run"), "1,002,003 runs"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

package lock

import (
	"math"
	"os"
	"strconv"
	"testing"
)

func TestDeviationIsRelative(t *testing.T) {
	for _, c := range []struct {
		was, is     string
		scale, want float64
	}{{"1e-20", "2e-20", 0, 0.5}, {"0", "0.25", 1, 0.25}, {"1e308", "-1e308", 0, 2}, {"null", "0", 1, 1}, {"NaN", "0", 1, 1}} {
		if d := deviate("", c.was, c.is, c.scale); d.Relative != c.want {
			t.Errorf("%+v: got %v", c, d.Relative)
		}
	}
}

func TestFormat1IsParsed(t *testing.T) {
	content, err := os.ReadFile("../../testdata/format1.lock")
	if err != nil {
		t.Fatal(err)
	}
	lock, err := Parse("format1.lock", content)
	if err != nil {
		t.Fatal(err)
	}
	if lock.Seed != 7 || lock.Replicates != 2 || lock.overridden["replicates"] != "1" || len(lock.stages) != 8 || lock.Variables["note"] != `"a = \"b\"\n"` {
		t.Errorf("read %+v", lock)
	}
	// E[a(b+1)] = 1.5 × 3, and the fit is exact.
	mean, err := strconv.ParseFloat(lock.stages[lockPlace{"indices.i", 1}].figures["y.mean"], 64)
	if err != nil || math.Abs(mean-4.5) > 1e-12 {
		t.Errorf("the mean is %v, %v", mean, err)
	}
}

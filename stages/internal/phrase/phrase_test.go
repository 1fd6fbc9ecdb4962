package phrase

import "testing"

func TestPercentile(t *testing.T) {
	for level, want := range map[float64]string{
		0.01: "1st", 0.07: "7th", 0.1: "10th", 0.12: "12th", 0.22: "22nd", 0.93: "93rd",
		0.991: "99.1th", 1e-9: "0.0000001th", 1 - 1e-9: "99.9999999th",
	} {
		if got := Percentile(level); got != want+" percentile" {
			t.Errorf("Percentile(%v) = %q, want %s", level, got, want)
		}
	}
}

package pipelines

import "testing"

func TestExtremumOnABudget(t *testing.T) {
	for _, f := range functionsNamed(t, "borehole,piston") {
		t.Run(f.name, func(t *testing.T) {
			s := survey(t, f, 400, 10)
			s.check(t, f)
			wantAtMost(t, "runs of a good study that warn", float64(s.warned), 0)
		})
	}
}

func TestExtremumIsRightOrWarns(t *testing.T) {
	for _, f := range functionsNamed(t, "hard") {
		t.Run(f.name, func(t *testing.T) { survey(t, f, 400, 2).check(t, f) })
	}
}

package pipelines

import "testing"

func TestExtremumOnABudget(t *testing.T) {
	for _, f := range functionsNamed(t, "borehole,piston") {
		t.Run(f.name, func(t *testing.T) { survey(t, f, 400, 10).check(t, f) })
	}
}

func TestExtremumIsRightOrWarns(t *testing.T) {
	for _, f := range functionsNamed(t, "hard") {
		t.Run(f.name, func(t *testing.T) { survey(t, f, 400, 2).check(t, f) })
	}
}

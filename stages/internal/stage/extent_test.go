package stage

import (
	"math"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
)

func normalLaw(mean, sd float64) *law.Law {
	return &law.Law{Inputs: []string{"a"}, Marginals: []dist.Spec{{Family: "normal", Params: []float64{mean, sd}}}}
}

// fitOfRuns has runs from -2 to 4, so it covers from -3.09, by its law, to 4.3, by its runs.
func fitOfRuns() *Body {
	return &Body{Law: normalLaw(0, 1), Extent: ExtentOf(&dataset.Table{X: [][]float64{{0, -2, 4}}, Outputs: []string{"y"}, Y: [][]float64{{7, 5, 6}}})}
}

func TestShareBeyondRuns(t *testing.T) {
	fit, values := fitOfRuns(), []float64{-3.2, -3, 4.2, 4.4}
	if lo, hi, ok := fit.RunsRange("y"); lo != 5 || hi != 7 || !ok {
		t.Errorf("range %v to %v, %v", lo, hi, ok)
	}
	if plain, weighted := fit.ShareBeyondRuns(0, values, nil), fit.ShareBeyondRuns(0, values, []float64{1, 3, 4, 2}); plain != 0.5 || math.Abs(weighted-0.3) > 1e-15 {
		t.Errorf("shares %v and %v, want 0.5 and 0.3", plain, weighted)
	}
	formula := &Body{Law: fit.Law}
	if _, _, ok := formula.RunsRange("y"); ok || formula.ShareBeyondRuns(0, values, nil) != 0 {
		t.Error("a body with no runs has an extent")
	}
}

func TestWarnBeyondRuns(t *testing.T) {
	rows := func(l *law.Law, tail *law.Tail, values ...float64) *law.Law {
		l.Rows, l.Tail = [][]float64{values}, tail
		return l
	}
	top := &law.Tail{Output: "y", Above: new(9.0)}
	for name, c := range map[string]struct {
		law  *law.Law
		want string
	}{
		"own":          {normalLaw(0, 1), ""},
		"tighter":      {normalLaw(0.5, 0.5), ""},
		"rare tail":    {rows(normalLaw(0, 1), top, 5.5, 6), ""},
		"given within": {rows(normalLaw(0, 1), nil, -2.5, 4), ""},
		"moved":        {normalLaw(4.3, 1), "About 50% of this distribution lies beyond the runs, which have a from -2 to 4."},
		"moved tail":   {rows(normalLaw(1, 1), top, 5.5, 6), "About 100%"},
		"given beyond": {rows(normalLaw(0, 1), nil, 0, 1, 5), "a is beyond the runs at 1 of the 3 given points"},
	} {
		j := &Job{}
		if err := j.WarnBeyondRuns(t.Context(), fitOfRuns(), c.law); err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(j.warnings, "\n"); !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s: warnings %q, want %q", name, got, c.want)
		}
	}
}

package stages

import (
	"math"
	"slices"
	"testing"
)

func TestFailedPoints(t *testing.T) {
	s := unitStudy(t, "a")
	points := s.stage("sample", with{"n": 64})
	root := s.model("m", func(x []float64) float64 { return math.Sqrt(x[0] - 0.25) })

	strict := s.stage("evaluate", with{"from": points, "model": root})
	s.run(points)
	_, runs, err := strict.Run(t.Context(), Env{Upstream: s.artifacts})
	wantError(t, err, "16 of 64 points", "y is NaN at a = 0.", `on_failure = "drop"`)
	if runs != (ModelRuns{New: 48, Failed: 16}) {
		t.Errorf("model runs %+v", runs)
	}

	dropped := s.run(s.stage("evaluate", with{"from": points, "model": root, "on_failure": "drop"}))
	wantWarning(t, dropped, "The distribution has changed")
	if _, columns := dropped.Table(); len(columns[0]) != 48 || slices.Min(columns[0]) < 0.25 {
		t.Errorf("kept %v", columns[0])
	}

	never := s.model("m", func([]float64) float64 { return math.Inf(1) })
	_, err = s.attempt(s.stage("evaluate", with{"from": points, "model": never, "on_failure": "drop"}))
	wantError(t, err, "64 of 64")
}

func TestPanicFailsOnlyItsStage(t *testing.T) {
	s := unitStudy(t, "a")
	_, err := s.attempt(s.runs(4, func(x []float64) float64 { return x[7] }))
	wantError(t, err, "Internal error")
}

package engine

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages"
)

// quiet reports whether the warnings in a stage's artifact go unreported. Those of
// an auxiliary stage are of a provisional result, unless they tell of dropped model runs.
func quiet(stage *stages.Stage) bool {
	if !stage.Auxiliary() || stage.RunsProgram() {
		return false
	}
	estimate, err := stage.Estimate(context.Background(), stages.Env{})
	return err == nil && estimate.Runs.New == 0 && !estimate.Uncounted
}

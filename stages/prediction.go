package stages

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

// A Prediction is a file of points with what a fit gives at them.
//
// Deprecated: it serves tailwise predict.
type Prediction = stage.Prediction

// PredictFile evaluates a fit, with 95% prediction intervals, at the points in a file.
// A fault in the file is a [*Problem].
//
// Deprecated: it serves tailwise predict. Use the artifact's Predict.
func PredictFile(ctx context.Context, fit *Artifact, path string, fixed []FixedInput) (*Prediction, error) {
	return stage.PredictFile(ctx, fit, path, fixed)
}

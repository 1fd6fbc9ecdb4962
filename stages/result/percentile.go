package result

import "github.com/tailwise-uq/tailwise/stages/internal/phrase"

// Percentile names the quantile at a level as warnings do: "99th percentile" for 0.99.
func Percentile(level float64) string { return phrase.Percentile(level) }

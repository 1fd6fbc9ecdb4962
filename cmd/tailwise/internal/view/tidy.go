package view

import (
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/result"
)

// keysWithoutInputs lead to members that are never inputs, whatever those are called.
var keysWithoutInputs = []string{"probability", "quantiles", "limit", "runs_range", "blend", "validate", "trials", "rule", "steps"}

// Quantity splits an entry's keys into what it measures, such as "total", and the
// input, set of inputs or group that it is of, if any.
func Quantity(e result.Entry, inputs []string) (quantity, input string) {
	keys := slices.Clone(e.Keys())
	at := len(keys) - 1
	if keys[0] == "what_if" {
		at = min(at, 1)
	}
	if at > 0 && !slices.Contains(keysWithoutInputs, keys[at-1]) && keys[0] != "blend" && keys[0] != "trials" {
		first, _, _ := strings.Cut(keys[at], ",")
		if slices.Contains(inputs, first) || at > 1 && keys[at-2] == "groups" {
			input = keys[at]
			keys = slices.Delete(keys, at, at+1)
		}
	}
	return strings.Join(keys, "."), input
}

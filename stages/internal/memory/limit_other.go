//go:build !linux

package memory

import (
	"math"
	"runtime"
)

// heapLimit is not known on this system.
func heapLimit(*runtime.MemStats, float64) float64 { return math.Inf(1) }

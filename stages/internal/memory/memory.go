// Package memory refuses an allocation that the machine cannot meet, which Go would answer with a crash.
package memory

import (
	"fmt"
	"math"
	"runtime"
	"runtime/debug"
	"sync"
)

// A Shortage is what Floats panics with. Whoever starts a computation turns it into an error,
// as no caller in between could do anything about it.
type Shortage struct {
	// Needed counts what the process holds already.
	Needed, AtHand float64
}

func (s Shortage) Error() string {
	return fmt.Sprintf("it needs at least %.2g GB of memory, and %.2g GB are at hand", s.Needed/1e9, s.AtHand/1e9)
}

// large makes one allocation at a time, so that each is judged beside those before it.
var large sync.Mutex

// Floats is make([]float64, n), for a size that the user's study decides.
func Floats(n int) []float64 {
	const small, reserve = 1 << 20, 128 << 20
	if n < small {
		return make([]float64, n)
	}
	large.Lock()
	defer large.Unlock()
	for collected := false; ; collected = true {
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		s := Shortage{Needed: 8*float64(n) + float64(stats.HeapInuse), AtHand: math.Max(0, heapLimit(&stats, 8*float64(n))-reserve)}
		if s.Needed <= s.AtHand {
			return make([]float64, n)
		} else if collected {
			panic(s)
		}
		debug.FreeOSMemory()
	}
}

package terminal

import (
	"strings"
	"testing"
	"time"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
)

func TestLogRepeatsAStageOnlyAfterSilence(t *testing.T) {
	var out strings.Builder
	var clock time.Time
	log := newRunLog(NewScreen(&out, Device{}), &hclspec.Study{Replicates: 3}, func() time.Time { return clock })
	for replicate, pause := range []time.Duration{0, time.Second, time.Hour} {
		clock = clock.Add(pause)
		log.observe(engine.Event{
			Address: "e", Replicate: replicate, Status: engine.Computed, Stages: 3, Reason: "new", ModelRuns: stages.ModelRuns{New: 5},
		})
	}
	want := `computed e new (5 model runs, replicate 0)
replicate 0 ended: 1 computed, 5 model runs; 1 of 3 stages ended
replicate 1 ended: 1 computed, 5 model runs; 2 of 3 stages ended
computed e new (5 model runs, replicate 2)
replicate 2 ended: 1 computed, 5 model runs; 3 of 3 stages ended
`
	if out.String() != want {
		t.Errorf("got\n%swant\n%s", &out, want)
	}
}

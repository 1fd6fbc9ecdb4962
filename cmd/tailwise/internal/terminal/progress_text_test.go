package terminal

import (
	"strings"
	"testing"
	"time"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
)

func TestLogGivesProgressNowAndThen(t *testing.T) {
	var out strings.Builder
	var now time.Time
	log := newRunLog(NewScreen(&out, Device{}), &hclspec.Study{Replicates: 1}, func() time.Time { return now })
	for done := 1; done <= 7; done++ {
		now = now.Add(10 * time.Second)
		log.observe(engine.Event{Address: "evaluate.e", Status: engine.Running, Done: done, Total: 2000, Failed: done / 4, Left: 12 * time.Minute})
	}
	want := "running  evaluate.e  3/2,000, 12 min left\nrunning  evaluate.e  6/2,000, 1 failed, 12 min left\n"
	if out.String() != want {
		t.Errorf("got\n%swant\n%s", &out, want)
	}
}

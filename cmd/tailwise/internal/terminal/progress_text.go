package terminal

import (
	"fmt"
	"time"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/engine"
)

// progressText says how far a running stage has got: "40/200, 3 failed, 12 min left".
func progressText(event engine.Event) string {
	text := view.Thousands(event.Done) + "/" + view.Thousands(event.Total)
	if event.Failed > 0 {
		text += ", " + view.Thousands(event.Failed) + " failed"
	}
	if event.Left > 0 {
		text += ", " + roughly(event.Left) + " left"
	}
	return text
}

// roughly writes an estimate of a duration, to two or three digits.
func roughly(d time.Duration) string {
	switch {
	case d < 100*time.Second:
		return fmt.Sprintf("%.0f s", max(d.Seconds(), 1))
	case d < 100*time.Minute:
		return fmt.Sprintf("%.0f min", d.Minutes())
	case d < 48*time.Hour:
		return fmt.Sprintf("%.1f h", d.Hours())
	}
	return fmt.Sprintf("%.1f days", d.Hours()/24)
}

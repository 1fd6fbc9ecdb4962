package terminal

import (
	"strings"
	"testing"
	"time"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
)

// replay returns what stays on a terminal that was sent this text.
func replay(text string) []string {
	rows, at := []string{""}, 0
	for text != "" {
		switch {
		case strings.HasPrefix(text, "\x1b[A"):
			at, text = at-1, text[3:]
		case strings.HasPrefix(text, "\x1b[K"):
			rows[at], text = "", text[3:]
		case text[0] == '\n':
			at, rows, text = at+1, append(rows, ""), text[1:]
		default:
			rows[at], text = rows[at]+strings.TrimPrefix(text[:1], "\r"), text[1:]
		}
	}
	return strings.FieldsFunc(strings.Join(rows, "\n"), func(r rune) bool { return r == '\n' })
}

func TestOneBarFollowsTheBudgetAndLeavesNoFrame(t *testing.T) {
	study, err := hclspec.Parse("study.hcl", []byte(`
input "a" { distribution = uniform(0, 1) }
model "m" {
  command = ["echo"]
  output "y" {}
}
extremum "e" {
  model  = model.m
  budget = 400
}`), hclspec.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	p := NewScreen(&out, Device{Live: true}).Progress(t.Context(), study)
	shows := func(want string, event engine.Event) {
		t.Helper()
		event.Stages = len(study.Stages)
		p.Observe(event)
		p.draw(false)
		p.mu.Lock()
		defer p.mu.Unlock()
		if screen := strings.Join(replay(out.String()), "\n"); strings.Count(screen, "extremum.e ") != 1 || !strings.Contains(screen, want) {
			t.Errorf("want %q on one bar, in\n%s", want, screen)
		}
	}
	shows("20/400, 1 failed, 6.3 h left", engine.Event{Address: "evaluate.e.round1", Status: engine.Running, Done: 20, Total: 50, Failed: 1, Left: 30 * time.Minute})
	shows("/400", engine.Event{Address: "evaluate.e.round1", Status: engine.Computed})
	shows("130/400", engine.Event{Address: "evaluate.e.round3", Status: engine.Running, Done: 30, Total: 100, News: "Submitted."})
	p.Close()
	if left := replay(out.String()); len(left) != 1 || left[0] != "evaluate.e.round3: Submitted." {
		t.Errorf("the screen is left with %q", left)
	}
}

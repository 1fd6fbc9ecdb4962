package terminal

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/store"
)

// Live reports whether the screen is a terminal.
func (s *Screen) Live() bool { return s.device.Live }

// Verbatim writes text line by line, unwrapped.
func (s *Screen) Verbatim(text string) {
	for row := range strings.Lines(text) {
		s.line(span{plain, strings.TrimSuffix(row, "\n")})
	}
}

// Caution writes a warning that concerns no stage.
func (s *Screen) Caution(text string) { s.message(span{yellow, "Warning: "}, text, 2) }

// Log writes a few lines for each run.
func (s *Screen) Log(entries []engine.LogEntry) {
	if len(entries) == 0 {
		s.Paragraph("No runs are recorded. Use `tailwise run`, or --store for another store. " +
			"A renamed study's runs are under its old name; `tailwise log` alone lists all.")
	}
	for _, e := range entries {
		s.gap()
		s.logEntry(e)
	}
}

func (s *Screen) logEntry(e engine.LogEntry) {
	outcome := e.Outcome
	if e.ModelRuns != nil {
		outcome += "; " + modelRuns(*e.ModelRuns)
	}
	if e.Error != "" {
		outcome += ": " + e.Error
	}
	s.flow(span{bold, fmt.Sprintf("Run %d: ", e.Run)}, outcome, 2)
	if e.Time.IsZero() {
		return
	}
	s.indented(2, commas(timestamp(e.Time), "by "+e.User, path.Base(e.Study), commitWords(e.Git)))
	if from := e.Imported; from != nil {
		s.indented(2, commas("imported "+timestamp(from.Time), "by "+from.User, fmt.Sprintf("exported as run %d", from.Run)))
	}
	settings := []string{fmt.Sprintf("seed %d", e.Seed), when(e.Replicates > 1, view.Count(e.Replicates, "replicate"))}
	for _, name := range slices.Sorted(maps.Keys(e.Variables)) {
		settings = append(settings, name+" = "+e.Variables[name])
	}
	for _, target := range e.Targets {
		settings = append(settings, "target "+target)
	}
	s.indented(2, commas(settings...))
	for _, sharing := range e.Shared {
		if sharing.Time.Equal(e.Time) {
			s.flow(span{plain, "  "}, sharing.String(), 4)
		}
	}
}

func timestamp(t time.Time) string { return t.UTC().Format("2006-01-02 15:04 UTC") }

func commitWords(git *store.Git) string {
	switch {
	case git == nil:
		return "not in git"
	case git.Commit == "":
		return "not committed"
	case git.Dirty:
		return fmt.Sprintf("commit %.10s (dirty)", git.Commit)
	}
	return fmt.Sprintf("commit %.10s", git.Commit)
}

// Past writes one run: its record, what became of its stages, and its results.
func (s *Screen) Past(e engine.LogEntry, past *engine.Past) {
	s.logEntry(e)
	s.indented(2, commas("tailwise "+e.Version, when(!e.Ended.IsZero(), "took "+e.Ended.Sub(e.Time).Round(time.Millisecond).String()),
		statusCounts(past.Report.Stages, engine.Computed, engine.Cached, engine.Failed, engine.Skipped)))
	for _, sharing := range e.Shared {
		if sharing.Time.Before(e.Time) {
			s.flow(span{plain, "  "}, view.Sharing(sharing), 4)
		}
	}
	for _, file := range past.Record.Start.Files {
		s.flow(span{plain, "  "}, fileWords(file), 4)
	}
	s.gap()
	s.stageList(past.Study, past.Report.Stages, engine.Computed, engine.Failed, engine.Skipped)
	written := map[string]bool{}
	for _, o := range past.Report.Stages {
		if o.Error != "" && !written[o.Address] {
			written[o.Address] = true
			s.Error(fmt.Errorf("%s: %s", o.Address, o.Error))
			s.gap()
		}
	}
	s.summary(past.Study, view.Summarize(view.Stages(past)))
	if len(past.Lost) > 0 {
		s.gap()
		s.Paragraph("Freed or damaged since, and left out: " + commas(past.Lost...) + ".")
	}
}

func fileWords(file store.File) string {
	return fmt.Sprintf("file %s, %s", file.Path, commas(view.Count(int(file.Size), "byte"), fmt.Sprintf("sha256 %.12s", file.Hash)))
}

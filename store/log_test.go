package store

import (
	"reflect"
	"testing"
	"time"
)

// logged writes two runs that overlap, of which only the first ends.
func logged(t *testing.T, s *Store) []Run {
	t.Helper()
	now := time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)
	runs := []Run{
		{Number: 1, Start: Start{Time: now, User: "u", Text: "'); --\n", Git: &Git{"abc", true}, Variables: map[string]string{"tail": "0.05"}, Seed: 1 << 62},
			End: &End{Time: now, Outcome: "done", ModelRuns: ModelRuns{New: 3}, Stages: []StageRecord{{Address: "fit.a", Status: "cached"}}}},
		{Number: 2, Start: Start{Time: now, Targets: []string{"fit.a"}, Outline: Outline{Graph: []Node{{Address: "fit.a", Kind: "fit"}}}}},
	}
	for _, run := range runs {
		if number, err := s.StartRun(run.Start); number != run.Number {
			t.Fatalf("run %d got number %d: %v", run.Number, number, err)
		}
	}
	check(t, s.EndRun(1, *runs[0].End))
	return runs
}

func TestLogRoundTripsAndOnlyGrows(t *testing.T) {
	s := open(t, tempPath(t))
	want := logged(t, s)
	check(t, s.CheckLinks())
	for _, statement := range []string{"DELETE FROM log", "UPDATE log SET body = ''"} {
		_, err := s.writer.Exec(statement)
		wantError(t, err, "append-only")
	}
	if got, err := s.Runs(); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestChainShowsEdits(t *testing.T) {
	for _, statement := range []string{
		"UPDATE log SET body = replace(body, '0.05', '0.01')",
		"UPDATE log SET run = 2 WHERE kind = 'end'",
		"DELETE FROM log WHERE seq = 1",
		"DELETE FROM log WHERE seq = 2",
		"DELETE FROM log WHERE seq = 3",
		"DELETE FROM log",
		"DELETE FROM log WHERE seq = 3; DELETE FROM log_head",
	} {
		path := tempPath(t)
		s := open(t, path)
		logged(t, s)
		edit(t, path, "DROP TRIGGER log_no_update; DROP TRIGGER log_no_delete; "+statement)
		if _, err := s.Runs(); !isDamage(err) {
			t.Errorf("%s: got %v", statement, err)
		}
		if err := s.CheckLinks(); !isDamage(err) {
			t.Errorf("%s: the links give %v", statement, err)
		}
		if number, err := s.StartRun(Start{}); number != 3 {
			t.Errorf("%s: the next run is %d: %v", statement, number, err)
		}
		if runs, err := s.Runs(); !isDamage(err) || len(runs) != 3 {
			t.Errorf("%s: after another run, got %d runs and %v", statement, len(runs), err)
		}
	}
}

func TestChainShowsRunsThatNeverWere(t *testing.T) {
	path := tempPath(t)
	s := open(t, path)
	logged(t, s)
	edit(t, path, "UPDATE log_head SET runs = 66")
	_, err := s.Runs()
	wantError(t, err, "counts a run 3")
}

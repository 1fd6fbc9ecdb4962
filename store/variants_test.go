package store

import (
	"path/filepath"
	"testing"
)

func TestLargestVariantDiffersInOneLineOnly(t *testing.T) {
	s, err := Open(filepath.Join(t.TempDir(), "store.db"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = s.Close() }()
	lines := func(from, n, stream string) []Line { return []Line{{"from", from}, {"n", n}, {"stream", stream}} }
	for _, l := range [][]Line{lines("é", "9", "s"), lines("é", "12", "s"), lines("é", "50", "t"), lines("b", "70", "s")} {
		if _, err := s.Put(l, [][]byte{[]byte(l[1].Value)}); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct {
		lines []Line
		want  string
	}{
		{lines("é", "10", "s"), Key(lines("é", "12", "s"))},
		{lines("é", "12", "s"), Key(lines("é", "9", "s"))},
		{lines("b", "10", "t"), ""},
		{[]Line{{"from", "é"}}, ""},
	} {
		if got, err := s.LargestVariant(c.lines, "n"); got != c.want || err != nil {
			t.Errorf("%v: got %q, %v; want %q", c.lines, got, err, c.want)
		}
	}
}

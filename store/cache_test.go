package store

import (
	"bytes"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func countChunks(t *testing.T, s *Store) (count int) {
	t.Helper()
	check(t, s.reader.QueryRow("SELECT count(*) FROM chunks").Scan(&count))
	return count
}

func isDamage(err error) bool {
	_, ok := errors.AsType[*DamageError](err)
	return ok
}

func TestHashesFollowTheDocumentedFormat(t *testing.T) {
	const abc = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad" // FIPS 180-2's example
	long := noise(1, 1<<20+5)
	text := fmt.Sprintf("tailwise artifact 1\n3 %s\n0\n1048581 %s %s\n", abc, digest(long[:1<<20]), digest(long[1<<20:]))
	if Hash([][]byte{[]byte("abc"), nil, long}) != digest([]byte(text)) {
		t.Error("an artifact's hash is not that of its manifest")
	}
	if Key([]Line{{"kind", "fit"}, {"a", "x\ny"}}) != digest([]byte("tailwise key 1\nkind\tfit\na\tx\\ny\n")) {
		t.Error("a key is not the hash of its lines")
	}
}

func TestLinesRoundTrip(t *testing.T) {
	text := rapid.StringOf(rapid.SampledFrom([]rune("\\\t\ntn é")))
	line := rapid.Custom(func(t *rapid.T) Line { return Line{text.Draw(t, "label"), text.Draw(t, "value")} })
	rapid.Check(t, func(t *rapid.T) {
		lines := rapid.SliceOf(line).Draw(t, "lines")
		if got := parseLines(formatLines(lines)); !slices.Equal(got, lines) {
			t.Fatalf("got %q", got)
		}
	})
}

func TestPartsRoundTripAndShareChunks(t *testing.T) {
	s := open(t, tempPath(t))
	parts := [][]byte{[]byte("summary"), nil, noise(1, chunkSize-1), noise(2, chunkSize), noise(3, chunkSize+1)}
	hash := put(t, s, "a", parts...)
	got, err := s.Artifact(hash)
	if err != nil || hash != Hash(parts) || !slices.EqualFunc(got, parts, bytes.Equal) {
		t.Fatalf("round trip failed: %v", err)
	}
	put(t, s, "b", []byte("other"), parts[4], parts[4])
	if count := countChunks(t, s); count != 6 {
		t.Errorf("%d chunks, want 6", count)
	}
}

func TestDamageIsFoundAndRepaired(t *testing.T) {
	parts := [][]byte{[]byte("summary"), noise(1, 1000)}
	other := [][]byte{[]byte("another summary")}
	for _, c := range []struct {
		statement        string
		lookup, artifact bool // which of them notices
	}{
		{"UPDATE chunks SET data = CAST('Summary' AS BLOB) WHERE length(data) = 7", true, true},
		{"UPDATE chunks SET data = zeroblob(1000) WHERE length(data) = 1000", false, true},
		{"UPDATE chunks SET data = substr(data, 2) WHERE length(data) = 1000", false, true},
		{"DELETE FROM chunks WHERE length(data) = 1000", true, true},
		{"DELETE FROM artifacts", true, true},
		{"UPDATE artifacts SET manifest = replace(manifest, '1000 ', '1001 ')", true, true},
		{"UPDATE stage_cache SET artifact = '" + Hash(other) + "'", true, false},
		{"UPDATE stage_cache SET (artifact, checksum) = (SELECT artifact, checksum FROM stage_cache WHERE lines LIKE '%b%')", true, false},
		{"UPDATE stage_cache SET lines = 'x'", true, false},
	} {
		t.Run(c.statement, func(t *testing.T) {
			path := tempPath(t)
			s := open(t, path)
			hash := put(t, s, "a", parts...)
			put(t, s, "b", other...)
			edit(t, path, c.statement)
			if entry, err := s.Lookup(Key(named("a"))); isDamage(err) != c.lookup || (entry == nil) != c.lookup {
				t.Errorf("Lookup: %v, %v", entry, err)
			}
			if _, err := s.Artifact(hash); isDamage(err) != c.artifact {
				t.Errorf("Artifact: %v", err)
			}
			put(t, s, "a", parts...)
			entry, err := s.Lookup(Key(named("a")))
			check(t, err)
			got, err := s.Artifact(entry.Artifact)
			if err != nil || !slices.EqualFunc(got, parts, bytes.Equal) || string(entry.Summary) != "summary" {
				t.Errorf("not repaired: %v", err)
			}
		})
	}
}

func TestLastUses(t *testing.T) {
	s := open(t, tempPath(t))
	place := Place{"../a.hcl", "fit.x", 2}
	first := Use{Place: place, Key: Key(named("a")), Sources: []Line{{"from", "evaluate.x"}}}
	_, err := s.Put(named("a"), [][]byte{nil}, first, Use{Place: Place{"../b.hcl", "fit.x", 2}})
	check(t, err)
	uses, err := s.LastUses(place.Study)
	if err != nil || !reflect.DeepEqual(uses, map[Place]Use{place: first}) {
		t.Errorf("got %v, %v", uses, err)
	}
	if lines, err := s.Lines(first.Key); !slices.Equal(lines, named("a")) {
		t.Errorf("got lines %v, %v", lines, err)
	}
	if lines, err := s.Lines(Key(named("b"))); lines != nil || err != nil {
		t.Errorf("an unknown key has lines %v, %v", lines, err)
	}
}

// BenchmarkLookup shows that a cache hit costs about the same at any size.
func BenchmarkLookup(b *testing.B) {
	for _, size := range []int{1 << 10, 64 << 20} {
		s := open(b, tempPath(b))
		put(b, s, "a", []byte("summary"), noise(1, size))
		b.Run(fmt.Sprint(size, "B"), func(b *testing.B) {
			for b.Loop() {
				_, err := s.Lookup(Key(named("a")))
				check(b, err)
			}
		})
	}
}

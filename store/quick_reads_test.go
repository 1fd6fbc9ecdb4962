package store

import (
	"reflect"
	"strconv"
	"testing"
)

func TestEntriesGivesOnlyWhatLookupWould(t *testing.T) {
	for statement, sound := range map[string]bool{
		"SELECT 1": true,
		"UPDATE chunks SET data = CAST('summarY' AS BLOB) WHERE data = CAST('summary' AS BLOB)": false,
		"DELETE FROM chunks WHERE data = CAST('summary' AS BLOB)":                               false,
		"DELETE FROM chunks WHERE data = CAST('column' AS BLOB)":                                false,
		"UPDATE artifacts SET manifest = replace(manifest, '6 ', '5 ')":                         false,
		"DELETE FROM artifacts":                false,
		"UPDATE stage_cache SET lines = ''":    false,
		"UPDATE stage_cache SET checksum = ''": false,
	} {
		path := tempPath(t)
		s, lines := open(t, path), []Line{{"kind", "fit"}}
		artifact, err := s.Put(lines, [][]byte{[]byte("summary"), []byte("column")})
		check(t, err)
		edit(t, path, statement)
		want := map[string]*Entry{}
		if sound {
			want[Key(lines)] = &Entry{artifact, []byte("summary")}
		}
		if got, err := s.Entries([]string{"unknown", Key(lines)}); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, %v", statement, got, err)
		}
	}
}

func TestCheckLinksReadsTheLatestRecordsOfALongLog(t *testing.T) {
	path := tempPath(t)
	s := open(t, path)
	for range recentRecords + 3 {
		_, err := s.StartRun(Start{})
		check(t, err)
	}
	edit(t, path, "DROP TRIGGER log_no_update")
	for seq, seen := range []bool{3: false, 4: true} {
		edit(t, path, "UPDATE log SET body = '{}' WHERE seq = "+strconv.Itoa(seq))
		if err := s.CheckLinks(); isDamage(err) != seen {
			t.Errorf("with records up to %d changed, got %v", seq, err)
		}
	}
}

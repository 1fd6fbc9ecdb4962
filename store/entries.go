package store

import (
	"database/sql"
	"encoding/json"
)

// Entries is [Store.Lookup] for many keys, with the same checks, in one snapshot
// and three queries. It leaves out whatever needs a closer look: a key that is
// missing or damaged, or whose summary is not a single chunk.
func (s *Store) Entries(keys []string) (map[string]*Entry, error) {
	entries := make(map[string]*Entry, len(keys))
	return entries, s.read(func(tx *sql.Tx) error {
		clear(entries)
		rows, err := readCacheRows(tx, keys)
		if err != nil {
			return err
		}
		var firsts, others []string
		for _, row := range rows {
			firsts, others = append(firsts, row.manifest[0].chunks[0]), append(others, row.manifest[1:].hashes()...)
		}
		if lacks, err := lacksChunk(tx, others); lacks || err != nil {
			return err
		}
		summaries, err := readSoundChunks(tx, firsts)
		for i, row := range rows {
			if summary := summaries[firsts[i]]; len(summary) == row.manifest[0].size {
				entries[row.key] = &Entry{Artifact: row.artifact, Summary: summary}
			}
		}
		return err
	})
}

type cacheRow struct {
	key, artifact string
	manifest      manifest
}

// readCacheRows returns the rows of keys that are sound, and have a sound manifest.
func readCacheRows(tx *sql.Tx, keys []string) (rows []cacheRow, err error) {
	var key, artifact, checksum, lines, text string
	err = eachRow(tx, `SELECT c.key, artifact, checksum, lines, manifest FROM json_each(?) AS wanted
		CROSS JOIN stage_cache AS c ON c.key = wanted.value CROSS JOIN artifacts ON hash = artifact`,
		[]any{&key, &artifact, &checksum, &lines, &text}, func() error {
			m, ok := parseManifest(text)
			if ok && len(m[0].chunks) == 1 && digest([]byte(text)) == artifact && checksum == rowChecksum(key, artifact) && keyOfText(lines) == key {
				rows = append(rows, cacheRow{key, artifact, m})
			}
			return nil
		}, jsonList(keys))
	return rows, err
}

func lacksChunk(tx *sql.Tx, hashes []string) (lacks bool, err error) {
	err = tx.QueryRow(`SELECT EXISTS (SELECT 1 FROM json_each(?) WHERE NOT EXISTS (SELECT 1 FROM chunks WHERE hash = value))`,
		jsonList(hashes)).Scan(&lacks)
	return lacks, err
}

// readSoundChunks returns those of the chunks that exist and match their hashes.
func readSoundChunks(tx *sql.Tx, hashes []string) (map[string][]byte, error) {
	chunks := make(map[string][]byte, len(hashes))
	var hash string
	var data []byte
	return chunks, eachRow(tx, `SELECT hash, data FROM json_each(?) CROSS JOIN chunks ON hash = value`, []any{&hash, &data}, func() error {
		if digest(data) == hash {
			chunks[hash] = data
		}
		return nil
	}, jsonList(hashes))
}

// jsonList writes texts as an argument for json_each.
func jsonList(texts []string) string {
	if len(texts) == 0 {
		return "[]"
	}
	list, _ := json.Marshal(texts) // Strings cannot fail.
	return string(list)
}

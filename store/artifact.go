package store

import (
	"database/sql"
	"encoding/json"
	"errors"
	"runtime"

	"golang.org/x/sync/errgroup"
)

// Artifact returns all parts of an artifact, checked against its hash.
// A missing or altered one is a [*DamageError].
func (s *Store) Artifact(hash string) (parts [][]byte, err error) {
	if s.reader == nil {
		return nil, s.absent("artifact", hash)
	}
	err = s.read(func(tx *sql.Tx) error {
		m, err := s.readManifest(tx, hash)
		if err != nil {
			return err
		}
		parts, err = s.readParts(tx, m)
		return err
	})
	if err != nil {
		return nil, err
	}
	return parts, nil
}

// readManifest returns an artifact's manifest, having seen in the index that
// all its chunks exist. It reads none of them.
func (s *Store) readManifest(tx *sql.Tx, hash string) (manifest, error) {
	var text string
	err := tx.QueryRow(`SELECT manifest FROM artifacts WHERE hash = ?`, hash).Scan(&text)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, s.missingArtifact(tx, hash)
	} else if err != nil {
		return nil, err
	}
	m, ok := parseManifest(text)
	if !ok || digest([]byte(text)) != hash {
		return nil, s.damage("artifact %s does not match its hash", short(hash))
	}
	list, err := json.Marshal(m.hashes())
	if err != nil {
		return nil, err
	}
	var missing string
	err = tx.QueryRow(`SELECT value FROM json_each(?)
		WHERE NOT EXISTS (SELECT 1 FROM chunks WHERE hash = value) LIMIT 1`, string(list)).Scan(&missing)
	if errors.Is(err, sql.ErrNoRows) {
		return m, nil
	} else if err != nil {
		return nil, err
	}
	return nil, s.damage("chunk %s is missing", short(missing))
}

// missingArtifact tells an artifact that was lost from one that was freed, whose
// cache rows went with it.
func (s *Store) missingArtifact(tx *sql.Tx, hash string) error {
	var named bool
	if err := tx.QueryRow(`SELECT EXISTS (SELECT 1 FROM stage_cache WHERE artifact = ?)`, hash).Scan(&named); err != nil {
		return err
	}
	if named {
		return s.damage("artifact %s is missing", short(hash))
	}
	return s.absent("artifact", hash)
}

// readParts reads chunks in turn, and checks them in parallel meanwhile.
func (s *Store) readParts(tx *sql.Tx, m manifest) ([][]byte, error) {
	var checks errgroup.Group
	checks.SetLimit(runtime.GOMAXPROCS(0))
	parts := make([][]byte, len(m))
	for p, entry := range m {
		parts[p] = make([]byte, entry.size)
		for i, hash := range entry.chunks {
			var data []byte
			err := tx.QueryRow(`SELECT data FROM chunks WHERE hash = ?`, hash).Scan(&data)
			if err != nil && !errors.Is(err, sql.ErrNoRows) {
				_ = checks.Wait() // The fault of the database comes first.
				return nil, err
			}
			checks.Go(func() error {
				place := chunk(parts[p], i)
				if len(data) != len(place) || digest(data) != hash {
					return s.damage("chunk %s does not match its hash", short(hash))
				}
				copy(place, data)
				return nil
			})
		}
	}
	return parts, checks.Wait()
}

func writeArtifact(tx *sql.Tx, m manifest, parts [][]byte) error {
	if err := writeChunks(tx, m, parts); err != nil {
		return err
	}
	text := m.text()
	_, err := tx.Exec(`REPLACE INTO artifacts (hash, manifest) VALUES (?, ?)`, digest([]byte(text)), text)
	return err
}

// writeChunks adds the chunks that the store lacks, and replaces damaged ones.
func writeChunks(tx *sql.Tx, m manifest, parts [][]byte) error {
	written := map[string]bool{}
	for p, entry := range m {
		for i, hash := range entry.chunks {
			if written[hash] {
				continue
			}
			written[hash] = true
			_, err := tx.Exec(`INSERT INTO chunks (hash, data) VALUES (?, ?)
				ON CONFLICT DO UPDATE SET data = excluded.data WHERE data IS NOT excluded.data`, hash, chunk(parts[p], i))
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// MaxFileSize is the size of the largest file whose content a run's record keeps.
const MaxFileSize = 64 << 20

// File returns the content of a file that a run read, checked against its hash.
// Otherwise it gives a [*DamageError], which is Absent if the file was larger
// than [MaxFileSize] or has been freed.
func (s *Store) File(hash string) (content []byte, err error) {
	if s.reader == nil {
		return nil, s.absent("file", hash)
	}
	err = s.read(func(tx *sql.Tx) (err error) {
		content, err = s.readStudyFile(tx, hash)
		return err
	})
	return content, err
}

func (s *Store) readStudyFile(tx *sql.Tx, hash string) ([]byte, error) {
	var text string
	err := tx.QueryRow(`SELECT manifest FROM files WHERE hash = ?`, hash).Scan(&text)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, s.absent("file", hash)
	} else if err != nil {
		return nil, err
	}
	if m, ok := parseManifest(text); ok && len(m) == 1 {
		parts, err := s.readParts(tx, m)
		if err != nil {
			return nil, err
		}
		if digest(parts[0]) == hash {
			return parts[0], nil
		}
	}
	return nil, s.damage("file %s does not match its hash", short(hash))
}

// keepStudyFile stores a file's content, unless the store has it. A file that has
// changed or gone since it was hashed is recorded by its hash alone.
func keepStudyFile(tx *sql.Tx, file File) error {
	if file.Read == nil || file.Size > MaxFileSize {
		return nil
	}
	var held bool
	if err := tx.QueryRow(`SELECT EXISTS (SELECT 1 FROM files WHERE hash = ?)`, file.Hash).Scan(&held); err != nil || held {
		return err
	}
	if content, err := file.Read(); err == nil && digest(content) == file.Hash {
		parts := [][]byte{content}
		m := describe(parts)
		if err := writeChunks(tx, m, parts); err != nil {
			return err
		}
		_, err = tx.Exec(`INSERT INTO files (hash, manifest) VALUES (?, ?)`, file.Hash, m.text())
		return err
	}
	return nil
}

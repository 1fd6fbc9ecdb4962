package store

import (
	"database/sql"
	"errors"
)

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

package store

import (
	"database/sql"
	_ "embed"
	"fmt"
)

const (
	applicationID = 0x7461696c // "tail"
	schemaVersion = 1
)

//go:embed schema.sql
var schema string

// identify refuses a database that this release must not use, and reports
// whether it is still blank.
func (s *Store) identify(tx *sql.Tx) (empty bool, err error) {
	var id, version, tables int
	err = tx.QueryRow(`SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
		FROM pragma_application_id, pragma_user_version`).Scan(&id, &version, &tables)
	switch {
	case err != nil:
		return false, err
	case id == 0 && version == 0 && tables == 0:
		return true, nil
	case id != applicationID || version < 1:
		return false, &refusal{fmt.Sprintf(
			"%s is another program's database, not a tailwise store. Choose another file with --store.", s.path)}
	case version > schemaVersion:
		return false, &refusal{fmt.Sprintf(
			"The store %s has format %d, and this tailwise reads format %d. Upgrade tailwise, or choose another file with --store.",
			s.path, version, schemaVersion)}
	}
	return false, nil
}

// prepare gives a blank database its schema. Any number of processes may race here.
func (s *Store) prepare(wantWAL bool) error {
	// Large pages suit chunks, and can be chosen only before the first write.
	if _, err := s.writer.Exec(fmt.Sprint("PRAGMA page_size = ", pageSize)); err != nil {
		return err
	}
	// So can the means for gc to shrink the file in place, beside other processes.
	var pages int
	if err := s.writer.QueryRow(`PRAGMA page_count`).Scan(&pages); err != nil {
		return err
	}
	if pages == 0 {
		if _, err := s.writer.Exec(`PRAGMA auto_vacuum = INCREMENTAL`); err != nil {
			return err
		}
	}
	// The switch goes through a rollback journal. While the database is blank, a kill
	// there leaves one that readers can tell from a write to a store: see diedBlank.
	if wantWAL && pages <= 1 {
		if err := s.enterWAL(); err != nil {
			return err
		}
	}
	err := transact(s.writer, func(tx *sql.Tx) error {
		empty, err := s.identify(tx)
		if !empty {
			return err
		}
		_, err = tx.Exec(fmt.Sprintf("%s PRAGMA application_id = %d; PRAGMA user_version = %d;",
			schema, applicationID, schemaVersion))
		return err
	})
	if err == nil {
		// A check knows a broken store by the header in its file.
		_, err = s.writer.Exec(`PRAGMA wal_checkpoint(PASSIVE)`)
	}
	return err
}

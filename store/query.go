package store

import (
	"database/sql"
	"errors"
)

// eachRow scans each row of a query into fields, and then calls visit.
func eachRow(tx *sql.Tx, query string, fields []any, visit func() error, args ...any) error {
	rows, err := tx.Query(query, args...)
	if err != nil {
		return err
	}
	for rows.Next() {
		if err = rows.Scan(fields...); err == nil {
			err = visit()
		}
		if err != nil {
			return errors.Join(err, rows.Close())
		}
	}
	return rows.Err()
}

// Statements that delete one row by its name.
const (
	deleteChunk     = `DELETE FROM chunks WHERE hash = ?`
	deleteArtifact  = `DELETE FROM artifacts WHERE hash = ?`
	deleteFile      = `DELETE FROM files WHERE hash = ?`
	deleteCacheRow  = `DELETE FROM stage_cache WHERE key = ?`
	deleteStageRuns = `DELETE FROM stage_runs WHERE key = ?`
	deleteModelRun  = `DELETE FROM model_runs WHERE key = ?`
)

// execEach runs a statement once for each name.
func execEach(tx *sql.Tx, statement string, names []string) error {
	for _, name := range names {
		if _, err := tx.Exec(statement, name); err != nil {
			return err
		}
	}
	return nil
}

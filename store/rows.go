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

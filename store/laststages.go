package store

import (
	"database/sql"
	"encoding/json"
	"errors"
)

// LastStages returns the stages of the study's last run that ended, or nil if there
// is none. It checks just that record against its hash, and not the chain.
func (s *Store) LastStages(study string) (stages []StageRecord, err error) {
	err = s.read(func(tx *sql.Tx) error {
		var r logRow
		err := tx.QueryRow(`SELECT seq, run, kind, previous, hash, body FROM log AS ended WHERE kind = 'end' AND EXISTS (
				SELECT 1 FROM log WHERE run = ended.run AND kind = 'start' AND CASE WHEN json_valid(body) THEN body ->> 'study' = ? END)
			ORDER BY seq DESC LIMIT 1`, study).Scan(&r.seq, &r.run, &r.kind, &r.previous, &r.hash, &r.body)
		if errors.Is(err, sql.ErrNoRows) {
			return nil
		} else if err != nil {
			return err
		}
		var body endBody
		if r.hash != r.link() || json.Unmarshal([]byte(r.body), &body) != nil {
			return s.damage("log record %d was changed", r.seq)
		}
		var text string
		if err := tx.QueryRow(`SELECT coalesce(max(text), '') FROM log_texts WHERE hash = ?`, body.StagesHash).Scan(&text); err != nil {
			return err
		}
		if digest([]byte(text)) != body.StagesHash {
			return s.damage("log record %d has a list of stages that was changed or removed", r.seq)
		}
		return json.Unmarshal([]byte(text), &stages)
	})
	return stages, err
}

package store

import "database/sql"

// A Place is one replicate of one stage of a study.
type Place struct {
	Study     string // from [Store.StudyName]
	Address   string
	Replicate int
}

// A Use is the key that a place last had. It explains reruns and never decides one.
type Use struct {
	Place
	Key     string
	Sources []Line // for each key line that holds an upstream artifact, that stage's address
	// Run, unless 0, is the run that [Store.Put] credits with the artifact, for Reason.
	Run    int
	Reason string
}

// LastUses returns the latest use of each place in a study.
//
// Deprecated: Call engine.Plan to learn what is cached, and why not.
func (s *Store) LastUses(study string) (map[Place]Use, error) {
	uses := map[Place]Use{}
	return uses, s.read(func(tx *sql.Tx) error {
		clear(uses)
		use := Use{Place: Place{Study: study}}
		var sources string
		return eachRow(tx, `SELECT address, replicate, key, sources FROM last_keys WHERE study = ?`,
			[]any{&use.Address, &use.Replicate, &use.Key, &sources}, func() error {
				use.Sources = parseLines(sources)
				uses[use.Place] = use
				return nil
			}, study)
	})
}

func writeUses(tx *sql.Tx, uses []Use) error {
	for _, use := range uses {
		_, err := tx.Exec(`REPLACE INTO last_keys (study, address, replicate, key, sources) VALUES (?, ?, ?, ?, ?)`,
			use.Study, use.Address, use.Replicate, use.Key, formatLines(use.Sources))
		if err != nil {
			return err
		}
	}
	return nil
}

package store

import (
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// An Entry is what the stage cache holds for a key.
type Entry struct {
	Artifact string // its hash
	Summary  []byte // its part 0
}

// Lookup returns the entry for key, or nil if there is none. It checks the row,
// the manifest and part 0, and that the other parts' chunks exist, but does not
// read those. A failed check is a [*DamageError].
//
// Deprecated: Call engine.Plan to learn what is cached, and why not.
func (s *Store) Lookup(key string) (entry *Entry, err error) {
	err = s.read(func(tx *sql.Tx) (err error) {
		entry, err = s.readEntry(tx, key)
		return err
	})
	return entry, err
}

// Entries is [Store.Lookup] for many keys. It leaves out those that are missing or damaged.
//
// Deprecated: Call engine.Plan to learn what is cached, and why not.
func (s *Store) Entries(keys []string) (map[string]*Entry, error) {
	entries := make(map[string]*Entry, len(keys))
	for _, key := range keys {
		if entry, err := s.Lookup(key); entry != nil {
			entries[key] = entry
		} else if err != nil && !errors.As(err, new(*DamageError)) {
			return entries, err
		}
	}
	return entries, nil
}

func (s *Store) readEntry(tx *sql.Tx, key string) (*Entry, error) {
	var artifact, checksum, lines string
	err := tx.QueryRow(`SELECT artifact, checksum, lines FROM stage_cache WHERE key = ?`, key).Scan(&artifact, &checksum, &lines)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	if checksum != rowChecksum(key, artifact) || keyOfText(lines) != key {
		return nil, s.damage("the cache row of key %s does not match its checksum", short(key))
	}
	m, err := s.readManifest(tx, artifact)
	if err != nil {
		return nil, err
	}
	parts, err := s.readParts(tx, m[:1])
	if err != nil {
		return nil, err
	}
	return &Entry{Artifact: artifact, Summary: parts[0]}, nil
}

// Lines returns the lines that key was made of, or nil if they are lost or damaged.
//
// Deprecated: Call engine.Plan to learn what is cached, and why not.
func (s *Store) Lines(key string) ([]Line, error) {
	var text string
	err := s.read(func(tx *sql.Tx) error {
		return tx.QueryRow(`SELECT coalesce((SELECT lines FROM stage_cache WHERE key = ?), '')`, key).Scan(&text)
	})
	if err != nil || keyOfText(text) != key {
		return nil, err
	}
	return parseLines(text), nil
}

// Put stores parts as the artifact for the key of lines, and returns its hash.
// The artifact, its cache row and the uses are committed together. Whatever
// was damaged in them is replaced. There must be at least one part.
//
// Deprecated: Call engine.Run, which keeps the cache and the log.
func (s *Store) Put(lines []Line, parts [][]byte, uses ...Use) (artifact string, err error) {
	return s.PutWithRuns(lines, parts, StageRuns{}, uses...)
}

// PutWithRuns is Put for an artifact made of model runs, which it lists in the same commit.
//
// Deprecated: Call engine.Run, which keeps the cache and the log.
func (s *Store) PutWithRuns(lines []Line, parts [][]byte, runs StageRuns, uses ...Use) (artifact string, err error) {
	if len(parts) == 0 {
		panic("store: an artifact needs a summary part")
	}
	var me int64
	if slices.ContainsFunc(uses, func(use Use) bool { return use.Run != 0 }) {
		if me, err = s.registerOwner(); err != nil {
			return "", err
		}
	}
	m := describe(parts)
	artifact = digest([]byte(m.text()))
	defer s.checkpointIfDue(parts)
	slack := syncEvery
	// The sync may be put off only if an owner's heartbeat will make up for it. A stage
	// that ran a program syncs at once, which also secures the runs behind it.
	if me == 0 || len(runs.Keys) > 0 {
		slack = 0
	}
	return artifact, s.commit(slack, func(tx *sql.Tx) error {
		if err := writeArtifact(tx, m, parts); err != nil {
			return err
		}
		if err := writeCacheRow(tx, lines, artifact, runs); err != nil {
			return err
		}
		if err := writeProgress(tx, me, artifact, uses); err != nil {
			return err
		}
		return writeUses(tx, uses)
	})
}

func writeCacheRow(tx *sql.Tx, lines []Line, artifact string, runs StageRuns) error {
	key := Key(lines)
	_, err := tx.Exec(`REPLACE INTO stage_cache (key, artifact, checksum, lines) VALUES (?, ?, ?, ?)`,
		key, artifact, rowChecksum(key, artifact), formatLines(lines))
	if err != nil {
		return err
	}
	return writeStageRuns(tx, key, runs)
}

// rowChecksum ties an artifact to a key, which no hash of either alone does.
func rowChecksum(key, artifact string) string {
	return digest([]byte("tailwise cache 1\n" + key + "\n" + artifact + "\n"))
}

const keyHeader = "tailwise key 1\n"

// A Line is one labelled fact about a stage, such as its degree.
type Line struct{ Label, Value string }

// Escaping keeps different lists of lines from sharing one text.
var (
	escape   = strings.NewReplacer(`\`, `\\`, "\t", `\t`, "\n", `\n`)
	unescape = strings.NewReplacer(`\\`, `\`, `\t`, "\t", `\n`, "\n")
)

// Key returns the cache key of lines: the SHA-256 of the line "tailwise key 1"
// and then each label, a tab, its value and a newline.
func Key(lines []Line) string { return keyOfText(formatLines(lines)) }

func keyOfText(text string) string { return digest([]byte(keyHeader + text)) }

func formatLines(lines []Line) string {
	var b strings.Builder
	for _, line := range lines {
		b.WriteString(escape.Replace(line.Label) + "\t" + escape.Replace(line.Value) + "\n")
	}
	return b.String()
}

func parseLines(text string) []Line {
	var lines []Line
	for line := range strings.Lines(text) {
		label, value, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "\t")
		lines = append(lines, Line{unescape.Replace(label), unescape.Replace(value)})
	}
	return lines
}

// StageRuns are the model runs behind the artifact of one stage key.
type StageRuns struct {
	Keys    []string // by row of the table that was evaluated, dropped rows included
	Dropped int      // rows whose run failed
	Lost    int      // those of them that were no fault of the program
}

func stageRunsChecksum(key string, runs StageRuns, list string) string {
	return digest(fmt.Appendf(nil, "tailwise stage runs 1\n%s\n%d\n%d\n%s", key, runs.Dropped, runs.Lost, list))
}

// StageRuns returns the runs that the stage with key was made of: none, unless it
// ran a program. A failed check is a [*DamageError].
func (s *Store) StageRuns(key string) (runs StageRuns, err error) {
	err = s.read(func(tx *sql.Tx) error {
		runs = StageRuns{}
		var checksum, list string
		err := tx.QueryRow(`SELECT dropped, lost, checksum, runs FROM stage_runs WHERE key = ?`, key).
			Scan(&runs.Dropped, &runs.Lost, &checksum, &list)
		if errors.Is(err, sql.ErrNoRows) {
			return nil
		} else if err != nil {
			return err
		}
		if checksum != stageRunsChecksum(key, runs, list) {
			return s.damage("the list of model runs of key %s does not match its checksum", short(key))
		}
		runs.Keys = strings.Fields(list)
		return nil
	})
	return runs, err
}

func writeStageRuns(tx *sql.Tx, key string, runs StageRuns) error {
	if len(runs.Keys) == 0 {
		return nil
	}
	list := strings.Join(runs.Keys, "\n")
	_, err := tx.Exec(`REPLACE INTO stage_runs (key, dropped, lost, checksum, runs) VALUES (?, ?, ?, ?, ?)`,
		key, runs.Dropped, runs.Lost, stageRunsChecksum(key, runs, list), list)
	return err
}

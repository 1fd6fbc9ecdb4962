package store

import (
	"database/sql"
	"slices"
	"strconv"
	"strings"
)

// LargestVariant returns, of the cached keys that differ from lines in just the
// whole number under label, the one where that is largest. It returns "" if there is none.
//
// Deprecated: Call engine.Plan to learn what is cached, and why not.
func (s *Store) LargestVariant(lines []Line, label string) (largest string, err error) {
	at := slices.IndexFunc(lines, func(line Line) bool { return line.Label == label })
	if at < 0 {
		return "", nil
	}
	before, after := formatLines(lines[:at])+escape.Replace(label)+"\t", "\n"+formatLines(lines[at+1:])
	err = s.read(func(tx *sql.Tx) error {
		var key, text string
		most := 0
		largest = ""
		return eachRow(tx, `SELECT key, lines FROM stage_cache WHERE substr(lines, 1, length(?1)) = ?1 AND key != ?2`,
			[]any{&key, &text}, func() error {
				value, same := strings.CutSuffix(strings.TrimPrefix(text, before), after)
				if n, err := strconv.Atoi(value); same && err == nil && n > most {
					largest, most = key, n
				}
				return nil
			}, before, Key(lines))
	})
	return largest, err
}

package runstore

import (
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// A mark is a row of a program's system files that names no file. It thus travels in crates, goes when
// the program's runs do, and needs no new table. docs/internals/store.md lists them.
var (
	// settled is on a program whose runs no other takes over without a check.
	settled = store.Line{Label: "<settled>"}
	// unchecked is on a program that has taken runs over, and checked on one that has passed a check since.
	unchecked = store.Line{Label: "<unchecked>"}
	checked   = store.Line{Label: "<checked>"}
)

// heirLabel is that of the mark that says which program took the runs over, and how many there were.
const heirLabel = "<heir>"

func isMark(line store.Line) bool { return strings.HasPrefix(line.Label, "<") }

// Unchecked reports whether a program has runs from the first release that no rerun has checked.
func Unchecked(runs stages.RunStore, program string) (bool, error) {
	files, err := runs.SystemFiles(program)
	return files[unchecked.Label] != nil && files[checked.Label] == nil, err
}

// Share stores the runs of a handover that has passed its check, from those versions to that program.
func Share(m *store.Merger, runs []stages.StoredRun, system map[string]string, from []string, to string) error {
	lines := []store.Line{settled, checked}
	for name, hash := range system {
		lines = append(lines, store.Line{Label: name, Value: hash})
	}
	for _, version := range slices.DeleteFunc(slices.Clone(from), func(version string) bool { return version == to }) {
		if err := m.SystemFile(version, settled); err != nil {
			return err
		}
	}
	return put(m, to, runs, lines)
}

func put(m *store.Merger, program string, runs []stages.StoredRun, system []store.Line) error {
	for _, run := range runs {
		row := store.ModelRun{Key: run.Key, Program: program, Good: run.Good, Duration: run.Duration, Record: run.Record}
		if err := m.ReplaceModelRun(row, run.Version); err != nil {
			return err
		}
	}
	for _, line := range system {
		if err := m.SystemFile(program, line); err != nil {
			return err
		}
	}
	return nil
}

package dispatch

import (
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

// claim returns those of the points that are now ours to run.
func (t *table) claim(points []*Point) ([]*Point, error) {
	versions := make([]string, len(points))
	for i, point := range points {
		versions[i] = point.version
	}
	won, err := t.pool.Store.Claim(keysOf(points), versions)
	if err != nil {
		return nil, err
	}
	var ours []*Point
	for i, point := range points {
		if won[i] {
			ours = append(ours, point)
		}
	}
	return ours, nil
}

// release gives up the claims that no commit has ended.
func (t *table) release(claimed []*Point) error {
	left := slices.DeleteFunc(slices.Clone(claimed), (*Point).settled)
	if len(left) == 0 {
		return nil
	}
	return t.pool.Store.Release(keysOf(left))
}

// commit stores the records of one process and settles their points. It passes
// over a nil record. A failure never replaces a run that was good.
func (t *table) commit(points []*Point, records []*simulator.Record) error {
	var runs []Run
	var spared []string
	system := map[string]string{}
	for i, record := range records {
		switch {
		case record == nil:
		case points[i].good && !record.Good:
			spared = append(spared, record.Key)
		default:
			t.pool.paid.Store(record.Key, true)
			runs = append(runs, runOf(record))
			for _, file := range record.System {
				system[file.Name] = file.Hash
			}
		}
	}
	if runs != nil {
		if err := t.pool.Store.Put(t.Program.Digest(), runs, system); err != nil {
			return err
		}
	}
	for i, record := range records {
		if record != nil {
			values, failure := t.read(record)
			points[i].Paid = true
			t.settle(points[i], values, failure)
		}
	}
	t.report("")
	if spared == nil {
		return nil
	}
	return t.pool.Store.Release(spared)
}

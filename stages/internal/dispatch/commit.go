package dispatch

import "github.com/tailwise-uq/tailwise/stages/internal/simulator"

// claim returns those of the points that are now ours to run.
func (e *evaluation) claim(points []*Point) ([]*Point, error) {
	versions := make([]string, len(points))
	for i, point := range points {
		versions[i] = point.version
	}
	won, err := e.pool.Store.Claim(keysOf(points), versions)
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

// commit stores the records of one batch and settles their points. It passes
// over a nil record. A failure never replaces a run that was good.
func (e *evaluation) commit(points []*Point, records []*simulator.Record) error {
	var runs []Run
	var spared []string
	system := map[string]string{}
	for i, record := range records {
		switch {
		case record == nil:
		case points[i].good && !record.Good:
			spared = append(spared, record.Key)
		default:
			e.pool.paid.Store(record.Key, true)
			runs = append(runs, runOf(record))
			for _, file := range record.System {
				system[file.Name] = file.Hash
			}
		}
	}
	if runs != nil {
		if err := e.pool.Store.Put(e.Program.Digest(), runs, system); err != nil {
			return err
		}
	}
	for i, record := range records {
		if record != nil {
			values, failure := e.read(record)
			points[i].Paid = true
			e.settle(points[i], values, failure)
		}
	}
	e.report("")
	if spared == nil {
		return nil
	}
	return e.pool.Store.Release(spared)
}

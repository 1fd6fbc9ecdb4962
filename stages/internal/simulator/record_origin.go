package simulator

import (
	"bytes"
	"cmp"
	"slices"
)

// An Origin says which version of a program made a run that another version shares.
type Origin struct {
	// Program is the digest of the version that made it.
	Program string
	// Unchecked is set if no rerun has compared the two versions.
	Unchecked bool `json:",omitempty"`
	// Readers is nil unless the versions write different text. It then lists the ways of reading
	// an output on which they agreed, and nothing else may be read from the run.
	Readers []string `json:",omitempty"`
}

func (o *Origin) covers(r reader) bool {
	return o == nil || o.Readers == nil || slices.Contains(o.Readers, r.id)
}

// Rekey returns a copy of the record of another version, with the digest from, as a run of p.
// renamed gives today's name for an input's old one. It returns nil if p takes no such point.
func (p *Program) Rekey(r *Record, from string, renamed map[string]string) *Record {
	if len(r.Inputs) != len(p.byName) || len(r.Point) != len(r.Inputs) {
		return nil
	}
	values, labels := map[string]float64{}, map[string]string{}
	for i, old := range r.Inputs {
		name := cmp.Or(renamed[old], old)
		values[name], labels[name] = r.Point[i], r.Labels[old]
	}
	point, ok := p.PointOf(values, labels)
	if !ok {
		return nil
	}
	shared, origin := *r, Origin{Program: from}
	if r.Origin != nil {
		origin = *r.Origin
	}
	shared.Key, shared.Inputs, shared.Point, shared.Labels, shared.Origin = p.Key(point), p.Inputs(), point, p.labelsAt(point), &origin
	return &shared
}

// ReaderIDs names the ways in which the outputs are read, for [Origin].
func (p *Program) ReaderIDs() (ids []string) {
	for _, r := range p.readers {
		ids = append(ids, r.id)
	}
	return ids
}

// SameText reports whether two runs kept the same stdout and files, so that any output read from them agrees.
func SameText(a, b *Record) bool {
	same := func(a, b Capture) bool {
		return bytes.Equal(a.Head, b.Head) && bytes.Equal(a.Tail, b.Tail) && bytes.Equal(a.object, b.object)
	}
	return a.Rows == nil && b.Rows == nil && same(a.Stdout, b.Stdout) &&
		slices.EqualFunc(a.Files, b.Files, func(a, b KeptFile) bool { return a.Name == b.Name && same(a.Capture, b.Capture) })
}

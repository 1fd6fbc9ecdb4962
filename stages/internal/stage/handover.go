package stage

import (
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dispatch"
	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

// A Handover passes the stored runs of another version of a program to today's.
//
// Deprecated: Only package engine needs it. Call engine.CheckEdit.
type Handover struct {
	// programs have one digest, and differ in the outputs that they read.
	programs []*Program
	model    string
	offers   []*offer
	offered  map[string]bool // by today's key

	// Check finds whether the versions write different text, and whether today's works where the other failed.
	otherText, mended bool
}

// An offer is a run of the other version, under today's key.
type offer struct {
	record *simulator.Record
	// own is the run that today's version has made at the point, if any.
	own *simulator.Record
	// seen is the version of what the store has under today's key.
	seen string
	// values are the outputs as they are read today, or nil.
	values []NamedValue
}

// NewHandover returns an empty handover to the program that all these stages run.
func NewHandover(all []*Stage) *Handover {
	h := &Handover{model: all[0].shape.Call.model, offered: map[string]bool{}}
	for _, s := range all {
		p := s.shape.Call.Program
		if !slices.ContainsFunc(h.programs, func(q *Program) bool { return q.Program == p.Program }) {
			h.programs = append(h.programs, p)
		}
	}
	return h
}

// Model is the address of the program's block.
func (h *Handover) Model() string { return h.model }

// System returns the hashes, by name, of the files outside the study that the program uses today.
func (h *Handover) System() map[string]string {
	hashes := map[string]string{}
	for _, file := range h.programs[0].System() {
		hashes[file.Name] = file.Hash
	}
	return hashes
}

// Offer adds the stored runs with these keys, which belong to the version with the digest from.
// renamed gives today's name for an input's old one.
func (h *Handover) Offer(store dispatch.Store, from string, keys []string, renamed map[string]string) error {
	for _, key := range keys {
		old, _, err := dispatch.ReadRecord(store, key)
		if err != nil {
			return err
		} else if old == nil || old.Ending == simulator.Lost || old.Ending == simulator.NotStarted {
			continue
		}
		o := &offer{record: h.programs[0].Rekey(old, from, renamed)}
		if o.record == nil || h.offered[o.record.Key] {
			continue
		}
		var held dispatch.Run
		if o.own, held, err = dispatch.ReadRecord(store, o.record.Key); err != nil {
			return err
		}
		if o.seen = held.Version; o.own != nil && o.own.Origin != nil && o.own.Origin.Unchecked {
			o.own = nil
		} else if o.record.Key == key {
			continue // It is today's already.
		}
		o.values, _ = h.read(o.record)
		h.offers, h.offered[o.record.Key] = append(h.offers, o), true
	}
	return nil
}

// read returns the outputs of every model that runs the program, and the cause if one has none.
func (h *Handover) read(record *simulator.Record) (values []NamedValue, cause string) {
	for _, p := range h.programs {
		read, failure := p.Read(record)
		if failure != nil {
			cause = failure.Cause
			continue
		}
		if values == nil {
			values = namedValues(p.Columns(), read)
			continue
		}
		for _, v := range namedValues(p.Columns(), read) {
			if slices.ContainsFunc(values, func(other NamedValue) bool { return other.Name == v.Name && other != v }) {
				v.Name += " of another model"
			}
			if !slices.Contains(values, v) {
				values = append(values, v)
			}
		}
	}
	return values, cause
}

func (o *offer) good() bool { return o.record.Good || o.values != nil }

// wanted reports whether today's version has nothing as good at the point.
func (o *offer) wanted() bool { return o.own == nil || o.good() && !o.own.Good }

// Gain counts the good runs that today's version lacks.
func (h *Handover) Gain() (n int) {
	for _, o := range h.offers {
		if o.good() && o.wanted() {
			n++
		}
	}
	return n
}

// Runs returns what today's version is to store, each with the Version of the run that it replaces.
// checked says whether [Handover.Check] has passed.
func (h *Handover) Runs(checked bool) (runs []dispatch.Run) {
	var readers []string
	for _, p := range h.programs {
		readers = append(readers, p.ReaderIDs()...)
	}
	readers = slices.Compact(slices.Sorted(slices.Values(readers)))
	for _, o := range h.offers {
		if !o.wanted() || h.mended && !o.good() {
			continue
		}
		r := o.record
		if r.Origin.Unchecked = !checked; h.otherText && r.Origin.Readers == nil {
			r.Origin.Readers = readers
		} else if h.otherText {
			r.Origin.Readers = slices.DeleteFunc(slices.Clone(r.Origin.Readers), func(id string) bool { return !slices.Contains(readers, id) })
			if len(r.Origin.Readers) == 0 {
				continue // Nothing could be read from it.
			}
		}
		runs = append(runs, dispatch.Run{Key: r.Key, Version: o.seen, Good: r.Good, Duration: r.Duration, Record: r.Encode()})
	}
	return runs
}

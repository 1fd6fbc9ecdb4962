package stage

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
)

// A KeptPoint is a row of a start file.
//
// Deprecated: Only package engine needs it. Call engine.Keep.
type KeptPoint struct {
	// Instance is the key of for_each that the point belongs to, or "" for any.
	Instance  string
	Replicate int
	// Inputs are sorted by name. The Value beside a Label means nothing.
	Inputs []NamedValue
}

// A Start is what a block that spends a budget on a model starts from.
//
// Deprecated: Only package engine needs it. Call engine.Keep.
type Start struct {
	// File is as the block names it, or "". Points are its rows, of every instance.
	File   string
	Points []KeptPoint
	// Instance is the block's key of for_each, and Drop whether it goes on without failed points.
	Instance string
	Drop     bool
	// Budget counts the block's runs of the model, and Before those that come before each stage's, by address.
	Budget int
	Before map[string]int

	law   *law.Law
	dists []dist.Dist
}

// Start returns that of the block whose budget the stage spends, or nil.
//
// Deprecated: Only package engine needs it. Call engine.Keep.
func (s *Stage) Start() *Start { return s.start }

// SetStart says whose budget a stage spends, after the stages that were given it before.
func SetStart(s *Stage, start *Start) {
	if s.start = start; start != nil {
		start.Before[s.address] = start.Budget
		start.Budget += s.shape.Rows
	}
}

// NewStart returns a start without points, for a declared law.
func NewStart(l *law.Law, instance string, drop bool) *Start {
	dists, _ := l.Dists() // InputLaw has checked them.
	return &Start{Instance: instance, Drop: drop, Before: map[string]int{}, law: l, dists: dists}
}

// Reaches reports whether a fit under the study's law can use a run at the point.
func (s *Start) Reaches(point []NamedValue) bool { return PlaceInLaw(s, point) != nil }

// PlaceInLaw returns a point as a row of a table of the start's law, or nil if it is out of reach.
func PlaceInLaw(s *Start, point []NamedValue) []float64 {
	row := make([]float64, len(point))
	if !slices.EqualFunc(point, s.law.Inputs, func(v NamedValue, name string) bool { return v.Name == name }) {
		return nil
	}
	for j, v := range point {
		labels := s.law.Marginals[j].Labels
		if row[j] = v.Value; labels != nil {
			row[j] = float64(slices.Index(labels, v.Label))
		}
		if (labels == nil) != (v.Label == "") || !reaches(s.dists[j], row[j]) {
			return nil
		}
	}
	if !s.law.Allows(slices.Collect(slices.Chunk(row, 1)), 0) {
		return nil
	}
	return row
}

// reaches reports whether a run at x tells of the model under d. One a little outside a
// range steadies a fit at its edge; one far outside would swamp a polynomial.
func reaches(d dist.Dist, x float64) bool {
	const margin, rare = 0.25, 1e-12
	if values, _ := dist.Atoms(d); values != nil {
		return slices.Contains(values, x)
	}
	if dist.Whole(d) && x != math.Floor(x) {
		return false
	}
	if of, origin := dist.Unshifted(d); origin != 0 {
		return reaches(of, x-origin)
	}
	lo, hi := d.Support()
	if lo >= 0 && x <= 0 && x != lo {
		return false // A fit may take its logarithm.
	}
	if math.IsInf(lo, 0) || math.IsInf(hi, 0) {
		return x >= lo && x <= hi && (!math.IsInf(lo, 0) || x >= d.Quantile(rare)) && (!math.IsInf(hi, 0) || x <= d.Quantile(1-rare))
	}
	if dist.Logarithmic(d) {
		x, lo, hi = math.Log(x), math.Log(lo), math.Log(hi)
	}
	return x >= lo-margin*(hi-lo) && x <= hi+margin*(hi-lo)
}

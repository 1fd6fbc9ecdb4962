package stages

import (
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/kinds/evaluating"
	"github.com/tailwise-uq/tailwise/stages/internal/kinds/extremum"
	"github.com/tailwise-uq/tailwise/stages/internal/kinds/fitting"
	"github.com/tailwise-uq/tailwise/stages/internal/kinds/indices"
	"github.com/tailwise-uq/tailwise/stages/internal/kinds/sampling"
	"github.com/tailwise-uq/tailwise/stages/internal/kinds/statistics"
	"github.com/tailwise-uq/tailwise/stages/internal/kinds/tables"
	"github.com/tailwise-uq/tailwise/stages/internal/kinds/tails"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

// kinds is the table of the kinds of stage, in the order that a study uses them.
var kinds = []stage.Kind{
	sampling.Sample, tables.Table, evaluating.Evaluate, fitting.Subspace, fitting.Fit, tails.Filter, tails.KDE, sampling.Resample, sampling.Propose, indices.Indices, statistics.Statistics,
}

// Kinds returns the names of the stage kinds, in the order a study uses them.
func Kinds() []string {
	names := make([]string, len(kinds))
	for i, k := range kinds {
		names[i] = k.Name
	}
	return names
}

// Shorthands returns the types of the blocks that stand for several stages.
func Shorthands() []string { return []string{extremum.BlockType} }

// Attributes returns the names of the attributes of a kind of stage, or of a shorthand.
func Attributes(kind string) []string {
	if kind == extremum.BlockType {
		return extremum.Attributes()
	}
	if i := slices.Index(Kinds(), kind); i >= 0 {
		return stage.AttributeNames(kinds[i].Defaults())
	}
	return nil
}

// New checks a block's settings and returns its stage. Stages that it refers to
// must have been made first. It returns a Stage even with problems, so that the
// dependants can be checked for problems of their own; such a Stage cannot run.
// Nor can that of a shorthand, whose stages [Expand] returns.
//
// Deprecated: load a study with package hclspec.
func New(kindName, address string, settings map[string]Setting, scope *Scope) (*Stage, []*Problem) {
	if i := slices.Index(Kinds(), kindName); i >= 0 {
		return stage.New(kinds[i], address, settings, scope)
	}
	problems := []*Problem{problem.New("", "Unknown kind of stage", "%q is not one of %s.", kindName, phrase.Either(Kinds()))}
	if kindName == extremum.BlockType {
		_, problems = extremum.Expand(strings.TrimPrefix(address, kindName+"."), settings, scope)
	}
	return stage.Unchecked(stage.Kind{Name: kindName}, address), problems
}

// Expand checks the settings of a shorthand block and returns its stages, each
// after those that it needs. Their addresses are KIND.name.KEY. With problems it
// still returns the stages that hold results, which cannot run.
//
// Deprecated: load a study with package hclspec.
func Expand(kindName, name string, settings map[string]Setting, scope *Scope) ([]*Stage, []*Problem) {
	if kindName != extremum.BlockType {
		return nil, []*Problem{problem.New("", "Unknown kind of shorthand", "%q is not %s.", kindName, phrase.Either(Shorthands()))}
	}
	return extremum.Expand(name, settings, scope)
}

package stages

import (
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/formula"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/series"
	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
	"github.com/tailwise-uq/tailwise/stages/internal/slurm"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

// A Setting is the value given to an attribute: one of the other types here, a *Stage or a *Model.
type (
	Setting = stage.Setting
	// Number is a numeric Setting.
	Number = stage.Number
	// Text is a string Setting.
	Text = stage.Text
	// Bool is a true or false Setting.
	Bool = stage.Bool
	// List is a Setting made of others.
	List = stage.List
	// Map is a Setting made of others by name.
	Map = stage.Map
	// Marginal is a Setting that is the distribution of one input.
	Marginal = stage.Marginal
	// Invalid stands for a Setting whose error has been reported already.
	Invalid = stage.Invalid
)

// These are what a study file is loaded into.
//
// Deprecated: load a study with package hclspec.
type (
	// A Scope is what a study declares for all of its stages.
	Scope = stage.Scope
	// A Memo remembers what checking found in large tables.
	Memo = stage.Memo
	// Expr is a node of a formula.
	Expr = formula.Expr
	// Arity is the least and the greatest number of arguments a function takes.
	Arity = formula.Arity
	// Formulas are those of one model block.
	Formulas = stage.Formulas
	// An Axis lists the steps of an output that is a series.
	Axis = series.Axis
	// ProgramSpec is a model block that has a command.
	ProgramSpec = simulator.Spec
	// ProgramTerm is one piece of what a placeholder in a template stands for.
	ProgramTerm = simulator.Term
	// ProgramOutput says where a program gives one number.
	ProgramOutput = simulator.Output
	// UMBridge names a model that a UM-Bridge server evaluates.
	UMBridge = simulator.UMBridge
)

// CheckDistribution returns what is wrong with a distribution's parameters.
func CheckDistribution(d Distribution) error {
	_, err := dist.New(d)
	return err
}

// DistributionFromMoments returns the law of a family that has this mean and standard deviation.
func DistributionFromMoments(family string, mean, sd float64) (Distribution, error) {
	return dist.FromMoments(family, mean, sd)
}

// LabelledDistribution returns the discrete law on some labels, with equal
// weights if weights is nil. In tables and formulas, a label is its place in the
// result's Labels.
func LabelledDistribution(labels []string, weights []float64) (Distribution, error) {
	return dist.Labelled(labels, weights)
}

// FormulaFunctions gives the functions that a formula may call, by name.
func FormulaFunctions() map[string]Arity { return formula.Functions() }

// Constant gives the value of an expression that has no names in it.
//
// Deprecated: load a study with package hclspec.
func Constant(e *Expr) (float64, error) { return formula.Constant(e) }

// NewFormula makes a model of formulas. Every name in them that is not a let is an input.
//
// Deprecated: load a study with package hclspec.
func NewFormula(name string, lets, outputs map[string]*Expr) (*Model, error) {
	return stage.NewFormula(name, lets, outputs)
}

// NewProgram makes a model of a program, with its files as they are now.
//
// Deprecated: load a study with package hclspec.
func NewProgram(name string, spec ProgramSpec) (*Model, []*Problem) {
	return stage.NewProgram(name, spec)
}

// CheckCluster returns every problem of an executor block's settings.
//
// Deprecated: load a study with package hclspec.
func CheckCluster(c Cluster) []*Problem { return slurm.Check(c) }

// Suggest returns the name that a mistyped one was most likely meant to be, or
// "" if none is close.
func Suggest(name string, among []string) string { return phrase.Suggest(name, among) }

// MatchSummaries lists the values of match that make one number of many.
//
// Deprecated: load a study with package hclspec.
func MatchSummaries() []string { return slices.Clone(simulator.Summaries) }

// SeriesFunction reports whether a formula's function makes a number of a series, and what else it takes, if anything.
//
// Deprecated: load a study with package hclspec.
func SeriesFunction(name string) (argument string, ok bool) {
	r, ok := series.Reductions[name]
	return r.Argument, ok
}

// OutputExpr returns the formula that reads an output.
//
// Deprecated: load a study with package hclspec.
func OutputExpr(output string) *Expr { return &Expr{Name: formula.OutputName(output)} }

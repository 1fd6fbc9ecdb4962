package stage

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// artifactFormat is the version of the encoding that Encode describes.
const artifactFormat = 1

// An Artifact is what a stage computed. It holds nothing of how it was asked
// for, so two stages that compute the same thing give the same bytes.
type Artifact struct {
	summary Summary
	body    Body
}

// Content is what a kind of stage puts in its artifact.
type Content struct {
	Summary Summary
	Body    Body
}

// A Summary is the small part of an artifact that a run prints.
type Summary struct {
	// About says in a few words what the artifact holds.
	About    string   `json:"about"`
	Warnings []string `json:"warnings,omitempty"`
	// Result holds the numbers by output, or is null for a kind that has none.
	Result tree.Result `json:"result"`
}

// A Body is what later stages read. Every table, subspace and fit has a Law.
type Body struct {
	Law      *law.Law            `json:"law,omitempty"`
	Table    *dataset.Table      `json:"table,omitempty"`
	Subspace *Subspace           `json:"subspace,omitempty"`
	Fits     []*surrogate.Fit    `json:"fits,omitempty"`
	Series   []*surrogate.Series `json:"series,omitempty"`
	// Trained is the fingerprint of the points that a fit or a subspace was made from.
	Trained string `json:"trained,omitempty"`
	// Extent is that of a fit's runs. The first release did not store it.
	Extent *Extent `json:"extent,omitempty"`
	// Listed is set for the statistics of a model of formulas.
	Listed *Listed `json:"listed,omitempty"`
	// EmptyTail is set for a filter that no case passes, or too few to make a law.
	EmptyTail bool `json:"empty_tail,omitempty"`
	// Caveats are the warnings of this stage and of those upstream that hold for any indices taken from it.
	Caveats []string `json:"caveats,omitempty"`
	// Failures is set for runs that lost points, and for a fit to them.
	Failures *Failures `json:"failures,omitempty"`
	// Partial is set where some runs lack an output that they were not made for. It has
	// those runs, with NaN, among the rows of Table.
	Partial *dataset.Table `json:"partial,omitempty"`
	// Draws is set for statistics of a fit or a formula.
	Draws *Draws `json:"draws,omitempty"`
	// Held is set for points that were chosen from fewer runs than the key says, or on another processor, and stay as they are paid for.
	Held bool `json:"held,omitempty"`
}

// RunsOf returns every run that has all of some outputs.
func (b *Body) RunsOf(outputs []string) *dataset.Table {
	t := b.Partial
	if t == nil {
		return b.Table
	}
	return t.Pick(dataset.RowsLeft(t.Rows(), 1, dataset.NonFiniteRows(dataset.PickColumns(t.Y, t.Outputs, outputs))))
}

// bulk returns the groups of columns that are too large for JSON.
func (b *Body) bulk() []*[][]float64 {
	var groups []*[][]float64
	if b.Table != nil {
		groups = append(groups, &b.Table.X, &b.Table.Y)
	}
	if b.Law != nil {
		groups = append(groups, &b.Law.Rows)
	}
	if b.Table != nil && len(b.Table.Differentiated) > 0 {
		groups = append(groups, &b.Table.Gradients)
	}
	if b.Law != nil && b.Law.Sampled > 0 {
		groups = append(groups, &b.Law.Witnesses)
	}
	for _, f := range b.Fits {
		if f != nil {
			groups = append(groups, f.Bulk()...)
		}
	}
	for _, s := range b.Series {
		if s != nil {
			groups = append(groups, s.Bulk()...)
		}
	}
	if b.Failures != nil {
		groups = append(groups, &b.Failures.Trials)
	}
	if b.Partial != nil {
		groups = append(groups, &b.Partial.X, &b.Partial.Y)
	}
	if b.Draws != nil {
		groups = append(groups, &b.Draws.Columns)
	}
	return groups
}

type summaryPart struct {
	Format int `json:"format"`
	Summary
}

type bodyPart struct {
	*Body
	// Columns counts the columns in each group of Body.bulk.
	Columns []int `json:"columns,omitempty"`
}

// Summary returns the artifact's summary.
func (a *Artifact) Summary() Summary { return a.summary }

// Table returns the artifact's points as columns, inputs and then outputs, or
// nil if it is not a table. The caller must not change them.
func (a *Artifact) Table() (names []string, columns [][]float64) {
	t := a.body.Table
	if t == nil {
		return nil, nil
	}
	return slices.Concat(a.body.Law.Inputs, t.Outputs), slices.Concat(t.X, t.Y)
}

// AllRuns is [Artifact.Table] with the runs that lack some output too, which is NaN there.
// The points that failed come last, unless over 2,000 were tried, as not all are then recorded.
func (a *Artifact) AllRuns() (names []string, columns [][]float64) {
	names, columns = a.Table()
	if t := a.body.Partial; t != nil {
		names, columns = slices.Concat(a.body.Law.Inputs, t.Outputs), slices.Concat(t.X, t.Y)
	}
	f := a.body.Failures
	if f == nil || names == nil || len(f.Trials) == 0 || len(f.Trials[0]) != f.Tried {
		return names, columns
	}
	inputs := len(f.Trials) - 1
	for j := range columns {
		columns[j] = slices.Clone(columns[j])
		for row, failed := range f.Trials[inputs] {
			if failed == 1 && j < inputs {
				columns[j] = append(columns[j], f.Trials[j][row])
			} else if failed == 1 {
				columns[j] = append(columns[j], math.NaN())
			}
		}
	}
	return names, columns
}

// Labels returns the texts that the values 0, 1, ... of an input stand for, or
// nil if they are plain numbers. The caller must not change them.
func (a *Artifact) Labels(input string) []string {
	if l := a.body.Law; l != nil && slices.Contains(l.Inputs, input) {
		return l.Marginals[slices.Index(l.Inputs, input)].Labels
	} else if d := a.body.Draws; d != nil {
		return d.Labels[input]
	}
	return nil
}

// Encode returns the artifact's parts. Part 0 is the summary and the format's
// version, as JSON. Part 1 is the law, the fits and the names, as JSON. Each
// further part is one column of little-endian float64s: the table's inputs, its
// outputs, then the rows of a law that is its own rows, then any gradients,
// then the rows that a density remembers, then what each fit keeps of its error,
// then the trials of a model that failed, then any partial runs. The columns share
// memory with the artifact and must not be changed.
func (a *Artifact) Encode() ([][]byte, error) {
	parts := make([][]byte, 2)
	structure := bodyPart{Body: &a.body}
	for _, group := range a.body.bulk() {
		structure.Columns = append(structure.Columns, len(*group))
		for _, column := range *group {
			parts = append(parts, dataset.ColumnBytes(column))
		}
	}
	var err error
	if parts[0], err = json.Marshal(summaryPart{artifactFormat, a.summary}); err == nil {
		parts[1], err = json.Marshal(structure)
	}
	if err != nil {
		return nil, problem.New("", "Numbers out of range",
			"The result cannot be stored (%v).\nRescale the inputs or outputs to more ordinary magnitudes.", err)
	}
	return parts, nil
}

// DecodeSummary reads part 0 of an encoded artifact.
func DecodeSummary(part []byte) (Summary, error) {
	var s summaryPart
	if err := json.Unmarshal(part, &s); err != nil {
		return Summary{}, fmt.Errorf("reading an artifact's summary: %w", err)
	}
	if s.Format != artifactFormat {
		return Summary{}, fmt.Errorf("the artifact has format %d, and this tailwise reads format %d", s.Format, artifactFormat)
	}
	return s.Summary, nil
}

var errParts = errors.New("the artifact's parts do not match its structure")

// Decode reads the parts that Encode gave. The artifact may share their memory.
func Decode(parts [][]byte) (*Artifact, error) {
	if len(parts) < 2 {
		return nil, errParts
	}
	summary, err := DecodeSummary(parts[0])
	if err != nil {
		return nil, err
	}
	a := &Artifact{summary: summary}
	structure := bodyPart{Body: &a.body}
	if err := json.Unmarshal(parts[1], &structure); err != nil {
		return nil, fmt.Errorf("reading an artifact's structure: %w", err)
	}
	groups, rest := a.body.bulk(), parts[2:]
	if len(groups) != len(structure.Columns) {
		return nil, errParts
	}
	for g, count := range structure.Columns {
		if count < 0 || count > len(rest) {
			return nil, errParts
		}
		for _, part := range rest[:count] {
			if len(part)%8 != 0 || len(part) != len(rest[0]) {
				return nil, errParts
			}
			*groups[g] = append(*groups[g], dataset.ColumnFloats(part))
		}
		rest = rest[count:]
	}
	if len(rest) > 0 {
		return nil, errParts
	}
	if err := a.body.check(); err != nil {
		return nil, fmt.Errorf("the artifact makes no sense: %w", err)
	}
	return a, nil
}

// Fit returns the fit of an output, or nil.
func (b *Body) Fit(output string) *surrogate.Fit {
	for _, f := range b.Fits {
		if f.Output == output {
			return f
		}
	}
	return nil
}

// check refuses a body whose pieces do not fit together. A hash shows only that
// an artifact is as it was written, and an imported one was written elsewhere.
func (b *Body) check() error {
	if b.Draws != nil && !b.Draws.suits() {
		return errors.New("its draws do not match their names")
	}
	if b.Law == nil {
		if b.Table != nil || b.Subspace != nil || b.Fits != nil || b.Series != nil || b.Failures != nil || b.Extent != nil || b.Partial != nil {
			return errors.New("it has no law")
		}
		return nil
	}
	if err := checkStoredLaw(b.Law); err != nil {
		return err
	}
	for _, f := range b.Fits {
		if f == nil || !f.Suits(len(b.Law.Inputs)) {
			return errors.New("a fit does not match its terms or inputs")
		}
	}
	if slices.ContainsFunc(b.Series, func(s *surrogate.Series) bool { return s == nil || !s.Suits(len(b.Law.Inputs)) }) {
		return errors.New("the fit of a series does not match its steps or inputs")
	}
	if f := b.Failures; f != nil && (len(f.Trials) != len(b.Law.Inputs)+1 || len(f.Trials[0]) == 0 || f.Tried < 1) {
		return errors.New("its failed runs do not match its inputs")
	}
	if b.Extent != nil && len(b.Extent.Inputs) != len(b.Law.Inputs) {
		return errors.New("the extent of its runs does not match its inputs")
	}
	if b.Subspace != nil && !b.Subspace.Suits(len(b.Law.Inputs)) {
		return errors.New("its subspace does not match its inputs")
	}
	if b.Partial != nil && (b.Table == nil || !slices.Equal(b.Partial.Outputs, b.Table.Outputs) || b.Partial.CheckStored(b.Law) != nil) {
		return errors.New("its partial runs do not match its table")
	}
	if b.Table != nil {
		return b.Table.CheckStored(b.Law)
	}
	return nil
}

func checkStoredLaw(l *law.Law) error {
	d := len(l.Inputs)
	if d == 0 || len(l.Marginals) != d || l.Copula != nil && len(l.Copula) != d*d || l.Rows != nil && (len(l.Rows) != d || len(l.Rows[0]) == 0) {
		return errors.New("its law does not match its inputs")
	}
	if l.Constraint != nil && l.Constraint.Condition == nil {
		return errors.New("its constraint has no condition")
	}
	if l.Smooth != nil && (!slices.Equal(l.Smooth.Inputs, l.Inputs) || checkStoredLaw(l.Smooth) != nil) {
		return errors.New("the density beside its law does not match its inputs")
	}
	if l.Witnesses != nil && (len(l.Witnesses) != d || len(l.Witnesses[0]) == 0) {
		return errors.New("the rows that its law remembers do not match its inputs")
	}
	return nil
}

// Predict returns what a fit gives for one output at some points, which are
// named columns as from [Artifact.Table].
func (a *Artifact) Predict(ctx context.Context, output string, names []string, columns [][]float64) ([]float64, error) {
	f := a.body.Fit(output)
	if f == nil {
		return nil, fmt.Errorf("the artifact has no fit of %s", output)
	}
	x, err := a.inputsAmong(names, columns)
	if err != nil {
		return nil, err
	}
	return f.Eval(ctx, x)
}

// Project returns the coordinates of some points along each direction of a
// subspace. The points are named columns as from [Artifact.Table].
func (a *Artifact) Project(names []string, columns [][]float64) ([][]float64, error) {
	if a.body.Subspace == nil {
		return nil, fmt.Errorf("the artifact is not a subspace")
	}
	x, err := a.inputsAmong(names, columns)
	if err != nil {
		return nil, err
	}
	return a.body.Subspace.Project(x), nil
}

func (a *Artifact) inputsAmong(names []string, columns [][]float64) ([][]float64, error) {
	for _, input := range a.body.Law.Inputs {
		if !slices.Contains(names, input) {
			return nil, fmt.Errorf("the points lack the input %s", input)
		}
	}
	return dataset.PickColumns(columns, names, a.body.Law.Inputs), nil
}

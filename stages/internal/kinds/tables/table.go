// Package tables holds the stage that reads past runs from a file.
package tables

import (
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/tabular"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// A dataTable is a table stage: runs that were made elsewhere. The file is read
// when the stage is checked, and the run uses what was read and hashed then.
// The key holds what was read, and none of the attributes that say how to read it.
type dataTable struct {
	File      []string          `attr:"file,required" key:"-"`
	Outputs   []string          `attr:"outputs" key:"-"`
	Series    columnRuns        `attr:"series" key:"-"`
	Inputs    []string          `attr:"inputs" key:"-"`
	Columns   []string          `attr:"columns" key:"-"`
	Gradients gradientNames     `attr:"gradients" key:"-"`
	Design    *stage.Stage      `attr:"design" oneof:"sample"`
	Sheet     string            `attr:"sheet" key:"-"`
	Range     string            `attr:"range" key:"-"`
	Delimiter string            `attr:"delimiter" key:"-"`
	Decimal   stage.DecimalMark `attr:"decimal" key:"-"`
	Encoding  string            `attr:"encoding" key:"-"`
	HeaderRow int               `attr:"header_row" range:"1,2000000000" key:"-"`
	LastRow   int               `attr:"last_row" range:"1,2000000000" key:"-"`
	Missing   missingMarks      `attr:"missing" key:"-"`
	OnMissing string            `attr:"on_missing" oneof:"error,drop" key:"-"`
	Law       string            `attr:"law" oneof:"auto,independent,copula,rows" key:"-"`

	// order has the inputs as the user knows them; law and runs have them sorted.
	order []string
	runs  *dataset.Table
	// law lacks its marginals and copula where form says that they are to be estimated.
	law  *law.Law
	form string
	// strayForm is the one that "auto" passed over, as its points stray from the rows, or "".
	strayForm string
	// labels[j] names the values of input j, or is nil.
	labels  [][]string
	dropped int
	// sentinels has those of the inputs.
	sentinels []sentinel
	hash      string
	notes     []string
	// redundant warns of inputs that follow from the others, or is "".
	redundant string
	sources   []stage.File
	// parsed is set where the rest came from a Memo, which leaves runs nil.
	parsed func() (*dataTable, error)
}

// Table is the table stage.
var Table = stage.Kind{Name: "table", Revision: 2, Defaults: newTable, Cheap: true}

func newTable() stage.Config { return &dataTable{OnMissing: "error", Law: "auto"} }

func (t *dataTable) Check(c *stage.Checker) stage.Shape {
	var out stage.Shape
	declared := len(c.Scope.Inputs) > 0 || c.Scope.Invalid
	c.OnlyWith("law", !declared, "no input blocks, which declare the distribution")
	if t.Series == nil {
		c.Need("outputs")
	}
	if declared {
		t.law, out = c.InputLaw()
	}
	if c.Failed() {
		return stage.Shape{}
	}
	out, err := t.load(c.Scope, out)
	if err != nil {
		c.Report(stage.TableProblem(t.fileName(), err))
		return stage.Shape{}
	}
	read := fmt.Sprintf("%s has %s of %s and %s.", t.fileName(), phrase.Counted(out.Rows, "row"),
		phrase.Counted(len(t.order), "input"), phrase.Counted(len(out.AllOutputs()), "output"))
	out.File = stage.FileShape{Source: t.sources[0], Beside: t.sources[1:], Order: t.order, Differentiated: stage.SortedKeys(t.Gradients), Notes: append([]string{read}, t.notes...)}
	out.FileRows, out.File.FellBack = declared, t.strayForm != "" && out.Rows < ampleRows
	out.File.HasSmooth = t.strayForm != ""
	out.LawFrom, out.IsItsRows, out.Unordered = c.Stage, t.form == "rows", nil
	for _, labels := range t.labels {
		out.Unordered = append(out.Unordered, dist.Spec{Labels: labels}.Unordered())
	}
	if t.Design != nil {
		return t.shapeOfDesign(out)
	}
	return out
}

// load is given the shape of the declared inputs, if any, and completes it.
func (t *dataTable) load(scope *stage.Scope, out stage.Shape) (stage.Shape, error) {
	parts, err := t.readFiles(scope)
	if err != nil {
		return out, err
	}
	key := t.memoKey(scope)
	if key == "" {
		return t.parse(parts, scope, out)
	}
	if recalled, ok := t.recall(scope, key, out); ok {
		return recalled, nil
	}
	if out, err = t.parse(parts, scope, out); err == nil {
		t.remember(scope.Memo, key, out)
	}
	return out, err
}

func (t *dataTable) parse(parts []tabular.Part, scope *stage.Scope, out stage.Shape) (stage.Shape, error) {
	file, err := tabular.ParseAll(parts, t.options())
	if err != nil {
		return out, err
	}
	if file.Headerless {
		return out, problem.New("file", "No header", "No row above the data names its %d columns. Name them, as in\n"+
			`columns = concat([for i in range(1, %[1]d) : "x${i}"], ["y"])`+"\nor point to the names with header_row.", len(file.Columns))
	}
	if err := t.use(file, scope.Inputs); err != nil {
		return out, err
	}
	if len(scope.Inputs) == 0 && !scope.Invalid {
		out = t.chooseLaw()
	}
	out.Outputs, out.Series, out.Rows = append([]string(nil), t.runs.Outputs[:t.runs.Scalars()]...), t.runs.Series, t.runs.Rows()
	t.hash, t.redundant = t.digest(), t.redundantInputs()
	return out, nil
}

func (t *dataTable) options() tabular.Options {
	return tabular.Options{
		Delimiter: t.Delimiter, Decimal: string(t.Decimal), Encoding: t.Encoding, Sheet: t.Sheet, Range: t.Range,
		HeaderRow: t.HeaderRow, LastRow: t.LastRow, Columns: t.Columns, Missing: t.Missing,
	}
}

func (t *dataTable) use(file *tabular.Table, declared []stage.Input) error {
	t.notes, t.sentinels = file.Notes, nil
	chosen, err := t.chooseColumns(file, declared)
	if err != nil {
		return err
	}
	return t.gather(file, chosen)
}

func (t *dataTable) digest() string {
	h := sha256.New()
	fmt.Fprintf(h, "%q %q %q %q %d %d\n", t.law.Inputs, t.labels, t.runs.Outputs, t.runs.Differentiated, t.runs.Rows(), t.dropped)
	for _, column := range slices.Concat(t.runs.X, t.runs.Y, t.runs.Gradients) {
		h.Write(dataset.ColumnBytes(column))
	}
	return fmt.Sprintf("%x", h.Sum(nil))
}

func (t *dataTable) KeyLines() []stage.KeyLine {
	lines := []stage.KeyLine{{Label: "data", Value: t.hash, Source: t.fileName()}}
	if t.sentinels != nil {
		lines = append(lines, stage.KeyLine{Label: stage.WarningLabel + "sentinels", Value: "true"})
	}
	if t.redundant != "" {
		lines = append(lines, stage.KeyLine{Label: stage.WarningLabel + "redundant", Value: t.redundant})
	}
	if t.form == "" {
		return append(lines, stage.LawLines(t.law)...)
	}
	return append(lines, stage.KeyLine{Label: "law", Value: strings.TrimSuffix(t.form+", beside "+t.strayForm, ", beside ")})
}

func (t *dataTable) Run(ctx context.Context, j *stage.Job) (*stage.Content, error) {
	if t.parsed != nil {
		whole, err := t.parsed()
		if err != nil {
			return nil, stage.TableProblem(t.fileName(), err)
		}
		return whole.Run(ctx, j)
	}
	if t.Design != nil {
		t.warnOfSentinels(j)
		return t.runAsDesign(j)
	}
	if t.redundant != "" {
		j.Caveat("%s", t.redundant)
	}
	if t.dropped > 0 {
		j.Warn("Dropped %d of %d rows for missing values. If runs failed in one region, the rows left no longer follow the inputs' distribution.",
			t.dropped, t.dropped+t.runs.Rows())
	}
	t.warnOfSentinels(j)
	l, origin := t.law, "declared"
	var err error
	if t.form == "" {
		err = t.warnOutsideSupport(j)
	} else {
		origin = "estimated"
		l, err = t.estimateLaw(ctx)
	}
	if err != nil {
		return nil, err
	}
	return content(stage.Body{Law: l, Table: t.runs}, origin, t.dropped), nil
}

// content sums up the runs. origin says where their law comes from.
func content(body stage.Body, origin string, dropped int) *stage.Content {
	l, runs := body.Law, body.Table
	outputs := stage.AllOutputs(runs.Outputs[:runs.Scalars()], runs.Series)
	about := fmt.Sprintf("%s of %s and %s; %s distribution: %s", phrase.Counted(runs.Rows(), "row"), phrase.Counted(len(l.Inputs), "input"),
		phrase.Counted(len(outputs), "output"), origin, lawWords[l.Form()])
	results := tree.Object()
	for _, output := range outputs {
		r := tree.Object()
		r.Set("rows", tree.Integer(runs.Rows()))
		r.Set("dropped", tree.Integer(dropped))
		r.Set("law", tree.Text(l.Form()))
		r.Set("law_origin", tree.Text(origin))
		results.Set(output, r)
	}
	return &stage.Content{Summary: stage.Summary{About: about, Result: results}, Body: body}
}

var lawWords = map[string]string{"independent": "independent", "copula": "Gaussian copula", "constrained": "cut by a constraint", "exact": "the rows themselves"}

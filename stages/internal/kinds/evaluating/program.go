package evaluating

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/dispatch"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

// runProgram returns a column per output, with NaN in the rows to be dropped.
func (e *evaluate) runProgram(ctx context.Context, j *stage.Job, from *stage.Body, outputs []string) ([][]float64, error) {
	request := e.call.Request(j.Env)
	request.Progress = j.Progress
	j.NoteLongNumbers(e.call.Program, request.Points)
	outcome, err := j.Dispatch(ctx, request)
	if outcome.Damaged > 0 {
		j.Notice("The store had %s damaged, which counted as missing. If this recurs, check the store's disk.", phrase.Counted(outcome.Damaged, "model run"))
	}
	if err != nil {
		return nil, err
	}
	var failed []int
	for row, point := range outcome.Rows {
		j.Ledger.Keys = append(j.Ledger.Keys, point.Key)
		if point.Failure != nil {
			if failed = append(failed, row); point.Failure.Unrun() {
				j.Ledger.Lost++
			}
		}
	}
	if j.Ledger.Dropped = len(failed); len(failed) > 0 {
		kept := dataset.RowsLeft(len(outcome.Rows), from.Table.Layout.Block(len(from.Law.Inputs)), failed)
		if !request.Drop || outcome.Stopped || outcome.Unreadable || len(kept) == 0 && !e.mayLoseAll {
			return nil, e.programFailed(j, from, outcome, failed)
		}
		j.Notice("Row %d was dropped for this: %s.%s", failed[0]+1, outcome.Rows[failed[0]].Failure.Cause, seeRun(j, failed[0]))
	}
	return e.call.Program.OutputColumns(ctx, request.Points, outcome.Rows, outputs)
}

func seeRun(j *stage.Job, row int) string {
	if j.PointCommand == nil {
		return ""
	}
	return " See `" + j.PointCommand(row+1) + "`."
}

// programFailed gives the count, one failing point, what it printed and how to rerun it.
func (e *evaluate) programFailed(j *stage.Job, from *stage.Body, outcome dispatch.Outcome, failed []int) *problem.Problem {
	row := failed[0]
	failure := outcome.Rows[row].Failure
	lines := []string{
		fmt.Sprintf("%s failed at %d of %s. For one, row %d: %s.", e.Model.Address(), len(failed), phrase.Counted(len(outcome.Rows), "point"), row+1, failure.Cause),
		"  " + dataset.DescribePoint(from.Law, from.Table.X, row),
	}
	quote := func(title string, printed []string) {
		if printed != nil {
			lines = append(lines, title, "  "+strings.Join(printed, "\n  "))
		}
	}
	quote("Earlier lines that look like errors:", failure.Printed.Errors)
	quote("The end of its stdout:", failure.Printed.Stdout)
	quote("The end of its stderr:", failure.Printed.Stderr)
	if failure.Hint != "" {
		lines = append(lines, failure.Hint)
	}
	if j.PointCommand != nil {
		lines = append(lines, "To see that run, and lay it out to run by hand:", "  "+j.PointCommand(row+1)+" -o debug")
	}
	if !outcome.Stopped && !outcome.Unreadable {
		lines = append(lines, stage.FailureRanges(from.Law, from.Table, failed)...)
	}
	return problem.New("model", "The program failed", "%s\n%s", strings.Join(lines, "\n"), e.wayOut(outcome, len(failed)))
}

func (e *evaluate) wayOut(outcome dispatch.Outcome, failed int) string {
	switch {
	case slices.ContainsFunc(outcome.Rows, func(p *dispatch.Point) bool { return p.Failure != nil && p.Failure.Unreadable }):
		return "Stored runs that were good for earlier outputs lack this one, and were not run again. " +
			"Correct the output, or use --retry-failed to run them again."
	case outcome.Stopped:
		return "Stopped early, as no run of this program has worked yet. Correct the model and run again."
	case e.OnFailure == "drop":
		return "No points are left. Correct the model, or use --retry-failed to try them again."
	case slices.ContainsFunc(outcome.Rows, func(p *dispatch.Point) bool { return p.Failure != nil && !p.Failure.Rerun }):
		return `The stored runs were read again, and none was repeated. Set on_failure = "drop" to go on without those that failed, ` +
			"or use --retry-failed to run them again."
	case failed == len(outcome.Rows):
		return "The next run tries them again."
	}
	return `The other runs are kept, and the next run tries only these. Set on_failure = "drop" to go on without them.`
}

// KeyLines adds what, beside on_failure, decides which points are dropped and whether that is an error.
func (e *evaluate) KeyLines() (lines []stage.KeyLine) {
	if e.noSeries && e.Model.Series() != nil {
		lines = append(lines, stage.KeyLine{Label: "series", Value: "left out"})
	}
	if e.fitsFileRows() {
		return append(lines, stage.KeyLine{Label: stage.WarningLabel + "file_rows", Value: string(stage.OnlyFileRows)})
	}
	if e.needs != nil {
		lines = append(lines, stage.KeyLine{Label: "needs", Value: strings.Join(e.needs, ", ")})
	}
	if e.mayLoseAll {
		lines = append(lines, stage.KeyLine{Label: "may_lose_all", Value: "true"})
	}
	if e.call == nil || !e.call.Drop {
		return lines
	}
	p := e.call.Program
	if p.Timeout() > 0 {
		lines = append(lines, stage.KeyLine{Label: "timeout", Value: p.Timeout().String()})
	}
	if p.Retries() > 0 {
		lines = append(lines, stage.KeyLine{Label: "retries", Value: strconv.Itoa(p.Retries())})
	}
	return lines
}

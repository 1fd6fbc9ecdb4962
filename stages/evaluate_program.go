package stages

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/dispatch"
)

// runProgram returns a column per output, with NaN in the rows to be dropped.
func (e *evaluate) runProgram(ctx context.Context, j *job, from *body) ([][]float64, error) {
	request := e.request(from)
	request.Progress = j.Progress
	outcome, err := j.Programs.pool.Evaluate(ctx, request)
	j.runs = countRuns(outcome.Rows, false)
	if outcome.Damaged > 0 {
		j.notice("The store had %s damaged, which counted as missing. If this recurs, check the store's disk.", counted(outcome.Damaged, "model run"))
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
		kept := survivors(len(outcome.Rows), from.Table.Layout.block(len(from.Law.Inputs)), failed)
		if !request.Drop || outcome.Stopped || outcome.Unreadable || len(kept) == 0 && !e.mayLoseAll {
			return nil, e.programFailed(j, from, outcome, failed)
		}
		j.notice("Row %d was dropped for this: %s.%s", failed[0]+1, outcome.Rows[failed[0]].Failure.Cause, j.seeRun(failed[0]))
	}
	return e.program().outputColumns(outcome.Rows, e.Model.model.outputs), nil
}

// countRuns counts each row once. A row that has no run yet counts only in a plan.
func countRuns(rows []*dispatch.Point, plan bool) (runs ModelRuns) {
	seen := map[*dispatch.Point]bool{}
	for _, point := range rows {
		switch {
		case point.Failure != nil:
			runs.Failed++
		case point.Paid && !seen[point]:
			seen[point] = true
			runs.New++
		case point.Values != nil || plan:
			runs.Reused++
		}
	}
	return runs
}

func (j *job) notice(format string, args ...any) {
	j.Ledger.Notices = append(j.Ledger.Notices, fmt.Sprintf(format, args...))
}

func (j *job) seeRun(row int) string {
	if j.PointCommand == nil {
		return ""
	}
	return " See `" + j.PointCommand(row+1) + "`."
}

// programFailed gives the count, one failing point, the end of its stderr and how to rerun it.
func (e *evaluate) programFailed(j *job, from *body, outcome dispatch.Outcome, failed []int) *Problem {
	row := failed[0]
	failure := outcome.Rows[row].Failure
	lines := []string{
		fmt.Sprintf("%s failed at %d of %s. For one, row %d: %s.", e.Model.describe(), len(failed), counted(len(outcome.Rows), "point"), row+1, failure.Cause),
		"  " + describePoint(from.Law, from.Table.X, row),
	}
	if failure.Stderr != "" {
		lines = append(lines, "The end of its stderr:", "  "+strings.ReplaceAll(failure.Stderr, "\n", "\n  "))
	}
	if failure.Hint != "" {
		lines = append(lines, failure.Hint)
	}
	if j.PointCommand != nil {
		lines = append(lines, "To see that run, and lay it out to run by hand:", "  "+j.PointCommand(row+1)+" -o debug")
	}
	if !outcome.Stopped && !outcome.Unreadable {
		lines = append(lines, failureRanges(from.Law, from.Table, failed)...)
	}
	return problem("model", "The program failed", "%s\n%s", strings.Join(lines, "\n"), e.wayOut(outcome, len(failed)))
}

func (e *evaluate) wayOut(outcome dispatch.Outcome, failed int) string {
	switch {
	case slices.ContainsFunc(outcome.Rows, func(p *dispatch.Point) bool { return p.Failure != nil && !p.Failure.Rerun }):
		return "Stored runs that were good for earlier outputs lack this one, and were not run again. " +
			"Correct the output, or use --retry-failed to run them again."
	case outcome.Stopped:
		return "Stopped early, as no run of this program has worked yet. Correct the model and run again."
	case e.OnFailure == "drop":
		return "No points are left. Correct the model, or use --retry-failed to try them again."
	case failed == len(outcome.Rows):
		return "The next run tries them again."
	}
	return `The other runs are kept, and the next run tries only these. Set on_failure = "drop" to go on without them.`
}

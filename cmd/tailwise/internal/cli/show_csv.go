package cli

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"iter"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/stages/result"
)

// roundAddress matches the stages in which an extremum block runs its model, and captures evaluate.NAME.
var roundAddress = regexp.MustCompile(`^(evaluate\..+)\.(?:start|round\d+)$`)

// printCSV prints all the runs of an extremum block, the points of one stage, or the results of any number.
func (s *showing) printCSV(ctx context.Context, selected []*view.Stage) error {
	var addresses, rounds []string
	for _, stage := range selected {
		addresses = append(addresses, stage.Address)
		if match := roundAddress.FindStringSubmatch(stage.Address); match != nil && match[1] == s.address {
			rounds = append(rounds, stage.Address)
		}
	}
	columnsOf := view.Columns
	if rounds != nil {
		addresses, columnsOf = rounds, view.RunColumns
	}
	var outcomes []engine.Outcome
	var tables [][]view.Column
	results := [][]string{{"address", "output", "quantity", "input", "axis", "step", "value", "low", "high", "text"}}
	for _, address := range addresses {
		artifact, outcome, err := s.fetch(address)
		if err != nil {
			return withExitCode(err)
		}
		outcomes = append(outcomes, outcome)
		columns, r := columnsOf(artifact, s.inputs), artifact.Summary().Result.Arrange(s.inputs)
		switch {
		case columns != nil && (rounds != nil || len(addresses) == 1):
			tables = append(tables, columns)
		case len(r.Keys()) > 0 && columns == nil:
			results = append(results, resultRecords(address, r, s.inputs)...)
		case len(addresses) > 1:
			return wrongCall("--csv prints one table. Choose one of %s.", strings.Join(addresses, ", "))
		default:
			return wrongCall("%s has neither points nor results, so it has no CSV. Use --json for its numbers.", address)
		}
	}
	records := slices.Values(results)
	if tables != nil {
		records = pointRecords(tables)
	}
	if err := writeCSV(ctx, s.raw, records); err != nil {
		return failure(err)
	}
	s.stderr.Warnings(s.study, outcomes)
	return nil
}

// resultRecords gives a row for each number or text of a result.
func resultRecords(address string, r stages.Result, inputs []string) (records [][]string) {
	for _, output := range r.Keys() {
		for _, e := range result.Entries(r.Get(output)) {
			quantity, input := view.Quantity(e, inputs)
			step := ""
			if e.Axis != "" {
				step = numberCell(e.At)
			}
			records = append(records, []string{
				address, stages.CellText(output), stages.CellText(quantity), stages.CellText(input), stages.CellText(e.Axis), step,
				numberCell(e.Value), numberCell(e.Low), numberCell(e.High), stages.CellText(e.Text),
			})
		}
	}
	return records
}

// pointRecords gives a header and a row per point, for tables with the same columns. It reuses the record.
func pointRecords(tables [][]view.Column) iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		record := make([]string, len(tables[0]))
		for j, column := range tables[0] {
			record[j] = stages.CellText(column.Name)
		}
		more := yield(record)
		for _, columns := range tables {
			for i := 0; more && i < len(columns[0].Values); i++ {
				for j, column := range columns {
					if column.Labels != nil {
						record[j] = stages.CellText(column.Labels[int(column.Values[i])])
					} else {
						record[j] = numberCell(column.Values[i])
					}
				}
				more = yield(record)
			}
		}
	}
}

// numberCell gives the shortest decimal that reads back to the same bits, or an empty cell for no number.
func numberCell(v float64) string {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return ""
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

func writeCSV(ctx context.Context, w io.Writer, records iter.Seq[[]string]) (err error) {
	out := csv.NewWriter(w)
	for record := range records {
		if err = ctx.Err(); err == nil {
			err = out.Write(record)
		}
		if err != nil {
			break
		}
	}
	if err == nil {
		out.Flush()
		err = out.Error()
	}
	if err != nil {
		return fmt.Errorf("Cannot write the table: %w", err)
	}
	return nil
}

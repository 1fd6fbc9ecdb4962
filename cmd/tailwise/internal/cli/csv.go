package cli

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"strconv"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/stages"
)

// writeCSV writes a header and a row per point. Each number is the shortest
// decimal that reads back to the same bits.
func writeCSV(ctx context.Context, w io.Writer, columns []view.Column) error {
	out := csv.NewWriter(w)
	record := make([]string, len(columns))
	for j, column := range columns {
		record[j] = stages.CellText(column.Name)
	}
	err := out.Write(record)
	for i := 0; err == nil && i < len(columns[0].Values); i++ {
		for j, column := range columns {
			if column.Labels != nil {
				record[j] = stages.CellText(column.Labels[int(column.Values[i])])
			} else {
				record[j] = strconv.FormatFloat(column.Values[i], 'g', -1, 64)
			}
		}
		if err = ctx.Err(); err == nil {
			err = out.Write(record)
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

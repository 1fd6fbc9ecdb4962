package stages

import "github.com/tailwise-uq/tailwise/stages/internal/tabular"

// These are what a list of inputs is read with.
//
// Deprecated: they serve tailwise init.
type (
	// A Cell is one cell of a text file or a workbook.
	Cell = tabular.Cell
	// FileForm holds the attributes of a table block that say how its file is written.
	FileForm = tabular.Options
)

// ReadCells returns the rows of a small text file or workbook.
//
// Deprecated: it serves tailwise init.
func ReadCells(path string, form FileForm) ([][]Cell, error) { return tabular.ReadCells(path, form) }

package stages

// Limits that turn a slip of the finger into a refusal rather than a machine
// out of memory. docs/stages.md lists them.
const (
	// MaxInputs is the most inputs that a study can have.
	MaxInputs = 2000

	maxTableCells    = 250_000_000 // 2 GB
	maxGridPoints    = 10_000_000
	maxDenseTerms    = 20_000      // terms of one least-squares problem
	maxMatrixCells   = 500_000_000 // 4 GB of design matrix
	maxSparseTerms   = 200_000     // candidates of a sparse solver, or terms of a projection
	defaultLiftTerms = 200_000
)

func checkTableSize(attribute string, rows, columns int) *Problem {
	if rows*columns <= maxTableCells {
		return nil
	}
	return problem(attribute, "Table too large",
		"%d points of %s are more than the limit of %d numbers in a table.\nUse at most %d points.",
		rows, counted(columns, "column"), maxTableCells, maxTableCells/columns)
}

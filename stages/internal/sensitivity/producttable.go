package sensitivity

import "github.com/tailwise-uq/tailwise/stages/internal/orthopoly"

// A productTable holds, at [a][b][m], E[ψ_a ψ_b ψ_m]: the coefficient of ψ_m in ψ_a ψ_b.
type productTable [][][]float64

// newProductTable covers a, b ≤ degree and m ≤ reach.
func newProductTable(f orthopoly.Family, degree, reach int) productTable {
	raw := make(productTable, degree+1)
	for b := range raw {
		raw[b] = multiples(f, b)
	}
	table := make(productTable, degree+1)
	for a := range table {
		table[a] = make([][]float64, degree+1)
		for b := range table[a] {
			row := make([]float64, min(a+b, reach)+1)
			for m := max(a-b, b-a); m < len(row); m++ {
				// The mean is symmetric, and the fewest steps of the recurrence round least.
				lo, hi := min(a, b, m), max(a, b, m)
				row[m] = raw[a+b+m-lo-hi][lo][hi]
			}
			table[a][b] = row
		}
	}
	return table
}

// multiples returns the coefficients of ψ_k ψ_b for k = 0..b. It runs the
// recurrence in k on coefficient vectors, where z acts as the Jacobi matrix.
func multiples(f orthopoly.Family, b int) [][]float64 {
	top := min(2*b, f.Degree())
	rows := make([][]float64, b+1)
	rows[0] = make([]float64, top+1)
	rows[0][b] = 1
	for k := range b {
		last, row := rows[k], make([]float64, top+1)
		for m := b - k - 1; m <= min(b+k+1, top); m++ {
			v := (f.A[m] - f.A[k]) * last[m]
			if m > 0 {
				v += f.B[m-1] * last[m-1]
			}
			if m < top {
				v += f.B[m] * last[m+1]
			}
			if k > 0 {
				v -= f.B[k-1] * rows[k-1][m]
			}
			row[m] = v / f.B[k]
		}
		rows[k+1] = row
	}
	return rows
}

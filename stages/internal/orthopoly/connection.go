package orthopoly

// In rewrites the polynomials of f, up to degree, in those of g:
//
//	f.ψ_k(x) = Σ c[k][m] g.ψ_m(x),  m = 0..min(k, g.Degree()).
//
// It runs the recurrence of f on coefficient vectors, where multiplying by z is
// multiplying by the Jacobi matrix of g. For k above g.Degree(), the two sides
// agree at the nodes of g's largest Gauss rule: the support of a law with few values.
func (f Family) In(g Family, degree int) [][]float64 {
	// The z of f is stretch times the z of g, plus offset.
	stretch, offset := g.Scale/f.Scale, (g.Shift-f.Shift)/f.Scale
	c := make([][]float64, degree+1)
	c[0] = []float64{1}
	for k := range degree {
		row := make([]float64, min(k+1, g.Degree())+1)
		for m, v := range c[k] {
			row[m] += (stretch*g.A[m] + offset - f.A[k]) * v
			if m > 0 {
				row[m-1] += stretch * g.B[m-1] * v
			}
			if m < g.Degree() {
				row[m+1] += stretch * g.B[m] * v
			}
		}
		if k > 0 {
			for m, v := range c[k-1] {
				row[m] -= f.B[k-1] * v
			}
		}
		for m := range row {
			row[m] /= f.B[k]
		}
		c[k+1] = row
	}
	return c
}

package strictmath

// mulAdd is a b + c, rounded twice.
func mulAdd(a, b, c float64) float64 { return float64(a*b) + c }

// horner evaluates a polynomial whose coefficients begin with the highest power's.
func horner(x float64, coefficients []float64) float64 {
	sum := coefficients[0]
	for _, c := range coefficients[1:] {
		sum = mulAdd(sum, x, c)
	}
	return sum
}

// A rational is a numerator and a denominator of degree 7, highest power first.
type rational [2][8]float64

// at is horner for both, unrolled since every normal draw comes through here.
func (r *rational) at(x float64) (num, den float64) {
	p, q := &r[0], &r[1]
	num, den = mulAdd(p[0], x, p[1]), mulAdd(q[0], x, q[1])
	num, den = mulAdd(num, x, p[2]), mulAdd(den, x, q[2])
	num, den = mulAdd(num, x, p[3]), mulAdd(den, x, q[3])
	num, den = mulAdd(num, x, p[4]), mulAdd(den, x, q[4])
	num, den = mulAdd(num, x, p[5]), mulAdd(den, x, q[5])
	num, den = mulAdd(num, x, p[6]), mulAdd(den, x, q[6])
	return mulAdd(num, x, p[7]), mulAdd(den, x, q[7])
}

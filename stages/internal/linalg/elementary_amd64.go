package linalg

import "math"

type lanes [8]float64

func lanesOf(v float64) lanes { return lanes{v, v, v, v, v, v, v, v} }

// A constants holds the numbers of the elementary functions, once for each lane.
type constants struct {
	lowest, highest, log2E, shift, ln2High, ln2Low, ln2, one, two, third lanes
	smallest, toRootHalf, mantissa, rootHalf, exponentZero               lanes
	expSeries                                                            [len(expSeries)]lanes
	logSeries                                                            [len(logSeries)]lanes
}

var inLanes = func() *constants {
	c := &constants{
		lowest: lanesOf(-708), highest: lanesOf(709), log2E: lanesOf(math.Log2E), shift: lanesOf(roundingShift),
		ln2High: lanesOf(ln2High), ln2Low: lanesOf(ln2Low), ln2: lanesOf(math.Ln2), one: lanesOf(1), two: lanesOf(2), third: lanesOf(1.0 / 3),
		smallest: lanesOf(0x1p-1022), toRootHalf: lanesOf(math.Float64frombits(oneBits - rootHalfBits)),
		mantissa: lanesOf(math.Float64frombits(mantissaBits)), rootHalf: lanesOf(math.Float64frombits(rootHalfBits)),
		exponentZero: lanesOf(roundingShift + 1023),
	}
	for i, v := range expSeries {
		c.expSeries[i] = lanesOf(v)
	}
	for i, v := range logSeries {
		c.logSeries[i] = lanesOf(v)
	}
	return c
}()

// whole returns how many entries the vector kernels take: all whole groups of four.
func whole(x []float64) int {
	if kernels == portable {
		return 0
	}
	return len(x) &^ 3
}

func expVector(dst, x []float64) int   { return expAVX2(dst, x[:whole(x)], inLanes) }
func orderVector(lo, hi []float64) int { return orderAVX2(lo, hi[:whole(hi)]) }
func logVector(dst, x []float64) int   { return logAVX2(dst, x[:whole(x)], inLanes) }

// The three that networks and kriging wait on have wider twins.

func tanhVector(dst, x []float64) int {
	if kernels == avx512 {
		return tanhAVX512(dst, x[:len(x)&^7], inLanes)
	}
	return tanhAVX2(dst, x[:whole(x)], inLanes)
}

func softAbsVector(dst, x []float64, rounding float64) int {
	if kernels == avx512 {
		return softAbsAVX512(dst, x[:len(x)&^7], rounding)
	}
	return softAbsAVX2(dst, x[:whole(x)], rounding)
}

func maternVector(dst, decay, x []float64) int {
	if kernels == avx512 {
		return maternAVX512(dst, x[:len(x)&^7], inLanes, decay)
	}
	return maternAVX2(dst, x[:whole(x)], inLanes, decay)
}

// Each of these returns len(x), and runs no vector instruction if that is 0.

//go:noescape
func expAVX2(dst, x []float64, c *constants) int

//go:noescape
func logAVX2(dst, x []float64, c *constants) int

//go:noescape
func tanhAVX2(dst, x []float64, c *constants) int

//go:noescape
func softAbsAVX2(dst, x []float64, rounding float64) int

//go:noescape
func maternAVX2(dst, x []float64, c *constants, decay []float64) int

//go:noescape
func orderAVX2(dst, x []float64) int

//go:noescape
func tanhAVX512(dst, x []float64, c *constants) int

//go:noescape
func softAbsAVX512(dst, x []float64, rounding float64) int

//go:noescape
func maternAVX512(dst, x []float64, c *constants, decay []float64) int

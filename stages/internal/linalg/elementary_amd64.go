package linalg

import "math"

type lanes [4]float64

func fourOf(v float64) lanes { return lanes{v, v, v, v} }

// A constants holds the numbers of the elementary functions, once for each lane.
type constants struct {
	lowest, highest, log2E, shift, ln2High, ln2Low, ln2, one, two, third lanes
	smallest, toRootHalf, mantissa, rootHalf, exponentZero               lanes
	expSeries                                                            [len(expSeries)]lanes
	logSeries                                                            [len(logSeries)]lanes
}

var inLanes = func() *constants {
	c := &constants{
		lowest: fourOf(-708), highest: fourOf(709), log2E: fourOf(math.Log2E), shift: fourOf(roundingShift),
		ln2High: fourOf(ln2High), ln2Low: fourOf(ln2Low), ln2: fourOf(math.Ln2), one: fourOf(1), two: fourOf(2), third: fourOf(1.0 / 3),
		smallest: fourOf(0x1p-1022), toRootHalf: fourOf(math.Float64frombits(oneBits - rootHalfBits)),
		mantissa: fourOf(math.Float64frombits(mantissaBits)), rootHalf: fourOf(math.Float64frombits(rootHalfBits)),
		exponentZero: fourOf(roundingShift + 1023),
	}
	for i, v := range expSeries {
		c.expSeries[i] = fourOf(v)
	}
	for i, v := range logSeries {
		c.logSeries[i] = fourOf(v)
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

func expVector(dst, x []float64) int  { return expAVX2(dst, x[:whole(x)], inLanes) }
func logVector(dst, x []float64) int  { return logAVX2(dst, x[:whole(x)], inLanes) }
func tanhVector(dst, x []float64) int { return tanhAVX2(dst, x[:whole(x)], inLanes) }

func orderVector(lo, hi []float64) int { return orderAVX2(lo, hi[:whole(hi)]) }

func softAbsVector(dst, x []float64, rounding float64) int {
	return softAbsAVX2(dst, x[:whole(x)], rounding)
}

func maternVector(dst, decay, x []float64) int { return maternAVX2(dst, x[:whole(x)], inLanes, decay) }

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

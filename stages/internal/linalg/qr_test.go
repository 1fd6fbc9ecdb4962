package linalg

import (
	"context"
	"errors"
	"math"
	"testing"
)

var awkwardShapes = [][2]int{{1, 1}, {5, 1}, {9, 9}, {30, 17}, {400, 70}, {101, 97}, {300, 193}, {290, 263}, {700, 259}}

func mustFactor(t testing.TB, a Matrix) *QR {
	t.Helper()
	qr, err := Factor(t.Context(), a.Clone())
	if err != nil {
		t.Fatal(err)
	}
	return qr
}

// thinQ returns the first n columns of Q.
func (f *QR) thinQ() Matrix { return f.columnsOfQ(0, f.a.Cols) }

// conditioned returns a matrix whose singular values fall evenly, on a log
// scale, from 1 to 1/condition.
func conditioned(t *testing.T, rows, cols int, condition float64) Matrix {
	rng := seeded()
	u, v := mustFactor(t, random(rng, rows, cols)).thinQ(), mustFactor(t, random(rng, cols, cols)).thinQ()
	for j := range cols {
		Scale(u.Col(j), math.Pow(condition, -float64(j)/float64(cols-1)), u.Col(j))
	}
	return times(u, Plain, v)
}

func TestQRIdentities(t *testing.T) {
	rng := seeded()
	for _, shape := range awkwardShapes {
		m, n := shape[0], shape[1]
		a, b := random(rng, m, n), random(rng, m, 3)
		qr, identity := mustFactor(t, a), unitColumns(n, 0, n)
		q, r := qr.thinQ(), qr.R()
		wantClose(t, "QR", times(q, Plain, r), a, 1e-13)
		wantClose(t, "QᵀQ", times(q, Transposed, q), identity, 1e-14)
		wantClose(t, "AᵀAx", times(a, Transposed, times(a, Plain, qr.Solve(b))), times(a, Transposed, b), 1e-11)

		rotated := b.Clone()
		qr.ApplyQT(rotated)
		wantClose(t, "Qᵀb", rotated.Slice(0, n, 0, 3), times(q, Transposed, b), 1e-13)
		qr.ApplyQ(rotated)
		wantClose(t, "QQᵀb", rotated, b, 1e-13)

		hat := times(q, Plain, q.Transpose())
		for i, h := range qr.Leverages() {
			if math.Abs(h-hat.At(i, i)) > 1e-14 {
				t.Fatalf("%v: leverage %d is %g, want %g", shape, i, h, hat.At(i, i))
			}
		}
	}
}

func TestFactorOfZeroAndTinyColumns(t *testing.T) {
	a := random(seeded(), 20, 12)
	clear(a.Col(3))
	Scale(a.Col(5), 1e-310, a.Col(5))
	qr := mustFactor(t, a)
	wantClose(t, "QR", times(qr.thinQ(), Plain, qr.R()), a, 1e-14)
	if c := qr.Condition(); !math.IsInf(c, 1) {
		t.Errorf("a singular matrix has condition %g", c)
	}
}

func TestLeverageOfAnInterpolatedRowIsOne(t *testing.T) {
	for _, rows := range []int{42, 300} { // by the complement, and by thin Q
		rng := seeded()
		a := random(rng, rows, 40)
		clear(a.Col(0))
		a.Set(7, 0, 1)
		if h := mustFactor(t, times(a, Plain, random(rng, 40, 40))).Leverages()[7]; h != 1 {
			t.Errorf("%d rows: 1 - h = %g", rows, 1-h)
		}
	}
}

func TestConditionEstimate(t *testing.T) {
	for _, want := range []float64{1, 1e3, 1e10} {
		if got := mustFactor(t, conditioned(t, 150, 90, want)).Condition(); got < want/2 || got > want*1.001 {
			t.Errorf("condition %g estimated as %g", want, got)
		}
	}
}

func TestFactorStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Factor(ctx, New(3, 2)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

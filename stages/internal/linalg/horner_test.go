package linalg

import (
	"math"
	"testing"
)

func TestHornerMatchesItsFormula(t *testing.T) {
	var h Horner
	h.Open(0.3)
	h.Add(0.7, 0)
	h.Open(-1.1)
	h.Open(0.9)
	h.Add(1.3, 2)
	h.Close(0)
	h.Add(0.1, 2)
	h.Close(1)
	rng := seeded()
	for n := range 110 {
		m, want := random(rng, n, 3), make([]float64, n+1)
		x, y, z := m.Col(0), m.Col(1), m.Col(2)
		for i := range n {
			inner := math.FMA(0.1, z[i], math.FMA(x[i], math.FMA(1.3, z[i], 0.9), -1.1))
			want[i] = math.FMA(y[i], inner, math.FMA(0.7, x[i], 0.3))
		}
		eachKernel(func(name string) {
			got, scratch := make([]float64, n+1), make([]float64, h.Scratch()+1)
			h.Eval(got[:n], [][]float64{x, y, z}, scratch[:h.Scratch()])
			if !sameBits(got, want) || scratch[h.Scratch()] != 0 {
				t.Fatalf("%s, %d rows: got %v, want %v", name, n, got, want)
			}
		})
	}
}

func TestRecurrenceMatchesItsFormula(t *testing.T) {
	r, rng := Recurrence{Shift: 0.3, Scale: 1.7, A: -0.1, B: 0.9, Factor: 1.1}, seeded()
	for n := range 40 {
		m, want := random(rng, n, 3), make([]float64, n+1)
		for i, x := range m.Col(0) {
			centred := float64((x-0.3)*1.7) + 0.1
			want[i] = (float64(centred*m.At(i, 1)) - float64(0.9*m.At(i, 2))) * 1.1
		}
		eachKernel(func(name string) {
			got := make([]float64, n+1)
			r.Next(got[:n], m.Col(0), m.Col(1), m.Col(2))
			if !sameBits(got, want) {
				t.Fatalf("%s, %d rows: got %v, want %v", name, n, got, want)
			}
		})
	}
}

package linalg

import (
	"slices"
	"testing"
)

func TestLookingAheadKeepsTheBits(t *testing.T) {
	a := random(seeded(), 301, 250)
	for j := 40; j < 150; j++ { // a whole panel of dependent columns, and parts of two
		copy(a.Col(j), a.Col(j%7))
	}
	norms := slices.Repeat([]float64{10}, a.Cols)
	plain, ahead := panel{a: a.Clone(), sieve: newSieve(norms)}, panel{a: a.Clone(), sieve: newSieve(norms)}
	if plain.factorSequential(t.Context(), 48) != nil || ahead.factorLookAhead(t.Context(), 48) != nil {
		t.Fatal("cancelled")
	}
	if ahead.rank != 140 || !sameBits(plain.a.Data, ahead.a.Data) {
		t.Fatalf("the factors differ; the ranks are %d and %d, want 140", plain.rank, ahead.rank)
	}
}

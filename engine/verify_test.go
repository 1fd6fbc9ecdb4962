package engine

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/store"
)

// verdictsOf verifies the chain in a folder with no store.
func verdictsOf(t *testing.T, lock *Lock, tolerance float64) (words string, found *Verification) {
	f := newFolder(t)
	f.with(store.OpenReadOnly, func(st *store.Store) (err error) {
		found, err = Verify(t.Context(), f.parse(chain), st, lock, VerifyOptions{Tolerance: tolerance})
		return err
	})
	for _, stage := range found.Stages {
		words += " " + string(stage.Verdict)
	}
	return words[1:], found
}

// foreignLock has other hashes throughout, keys to match, and numbers off by 1e-12.
func foreignLock(t *testing.T) *Lock {
	f := newFolder(t)
	lock := f.lock(chain)
	for i, n := range appendReplicate(nil, f.parse(chain).Stages, 0) {
		n.fillKey(1)
		n.Artifact = strings.Repeat(strconv.Itoa(i), 64)
		locked := lock.stages[placeInLock(n)]
		locked.key, locked.artifact = n.Key, n.Artifact
		for path, text := range locked.figures {
			if v, err := strconv.ParseFloat(text, 64); err == nil {
				locked.figures[path] = strconv.FormatFloat(v*(1+1e-12), 'g', -1, 64)
			}
		}
	}
	return lock
}

func TestAnotherMachineIsJudgedByNumbers(t *testing.T) {
	lock := foreignLock(t)
	const strict = "other_result upstream_differs upstream_differs upstream_differs"
	for tolerance, want := range map[float64]string{0: strict, 1e-14: strict, 1e-9: strings.Repeat(" within_tolerance", 4)[1:]} {
		if got, _ := verdictsOf(t, lock, tolerance); got != want {
			t.Errorf("at %g got %s, want %s", tolerance, got, want)
		}
	}
}

func TestNumbersCountAsWellAsHashes(t *testing.T) {
	lock := newFolder(t).lock(chain)
	lock.stages[lockPlace{"indices.i", 0}].figures["y.mean"] = "9"
	got, found := verdictsOf(t, lock, 1e-3)
	if got != "identical identical identical other_result" {
		t.Fatal(got)
	}
	if d := found.First().Largest; d.Path != "y.mean" || math.Abs(d.Relative-0.5) > 1e-12 {
		t.Errorf("got %+v, want 9 against 4.5", d)
	}
}

func TestDeviationIsRelative(t *testing.T) {
	for _, c := range []struct {
		was, is     string
		scale, want float64
	}{{"1e-20", "2e-20", 0, 0.5}, {"0", "0.25", 1, 0.25}, {"1e308", "-1e308", 0, 2}, {"null", "0", 1, 1}, {"NaN", "0", 1, 1}} {
		if d := deviate("", c.was, c.is, c.scale); d.Relative != c.want {
			t.Errorf("%+v: got %v", c, d.Relative)
		}
	}
}

package engine

import (
	"crypto/sha256"
	"fmt"
	"math"
	"regexp"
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

// editedLock returns a lock of the chain with its text edited, and a checksum to match.
func editedLock(t *testing.T, edit func(string) string) *Lock {
	body, _, _ := strings.Cut(string(newFolder(t).lock(chain).Text()), "checksum = ")
	body = edit(body)
	lock, err := ParseLock("study.lock", fmt.Appendf(nil, "%schecksum = %x\n", body, sha256.Sum256([]byte(body))))
	check(t, err)
	return lock
}

// foreignLock has other hashes throughout, keys to match, and numbers off by 1e-12.
func foreignLock(t *testing.T) *Lock {
	return editedLock(t, func(text string) string {
		for i, n := range appendReplicate(nil, newFolder(t).parse(chain).Stages, 0) {
			n.fillKey(1)
			n.Artifact = strings.Repeat(strconv.Itoa(i), 64)
			hashes := regexp.MustCompile(`(stage "` + n.Address + `".*\n).*\n.*`)
			text = hashes.ReplaceAllString(text, "${1}  key = "+n.Key+"\n  artifact = "+n.Artifact)
		}
		return regexp.MustCompile(`  result\..*`).ReplaceAllStringFunc(text, func(line string) string {
			name, figure, _ := strings.Cut(line, " = ")
			if v, err := strconv.ParseFloat(figure, 64); err == nil {
				figure = strconv.FormatFloat(v*(1+1e-12), 'g', -1, 64)
			}
			return name + " = " + figure
		})
	})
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
	lock := editedLock(t, func(text string) string {
		return regexp.MustCompile(`(?s)(stage "indices.i".*?  result.y.mean = )\S+`).ReplaceAllString(text, "${1}9")
	})
	got, found := verdictsOf(t, lock, 1e-3)
	if got != "identical identical identical other_result" {
		t.Fatal(got)
	}
	if d := found.First().Largest; d.Path != "y.mean" || math.Abs(d.Relative-0.5) > 1e-12 {
		t.Errorf("got %+v, want 9 against 4.5", d)
	}
}

// upgradedLock is the chain's lock as if an earlier release had found other indices,
// with the given lines in place of those of the same names.
func upgradedLock(t *testing.T, lines ...string) *Lock {
	return editedLock(t, func(text string) string {
		nodes := appendReplicate(nil, newFolder(t).parse(chain).Stages, 0)
		for _, n := range nodes {
			n.fillKey(1)
			n.Artifact = regexp.MustCompile(`stage "` + n.Address + `".*\n.*\n  artifact = (.*)`).FindStringSubmatch(text)[1]
		}
		last := nodes[len(nodes)-1]
		last.text.Lines[1] = store.Line{Label: "revision", Value: "1"}
		text = edited(text, last.Key, store.Key(last.text.Lines))
		text = edited(text, last.Artifact, strings.Repeat("0", 64))
		for _, line := range lines {
			name, _, _ := strings.Cut(line, " = ")
			text = regexp.MustCompile(`(?s)(stage "indices.i".*?  result\.)`+name+` = [^\n]*`).ReplaceAllString(text, "${1}"+line)
		}
		return text
	})
}

func TestUpgradeIsHeldToTheLockedIntervals(t *testing.T) {
	_, found := verdictsOf(t, upgradedLock(t, "y.total.a = 2", "y.interval.total.a = [1.9, 2.1]"), 0)
	first := found.First()
	if first == nil || first.Verdict != Corrected || first.Basis != "locked_intervals" || first.Largest.Path != "y.total.a" || *first.Largest.Interval != [2]float64{1.9, 2.1} {
		t.Fatalf("got %+v", first)
	}
	wide := []string{"y.total.a = 2", "y.interval.total.a = [-3, 3]"}
	for extra, want := range map[string]Verdict{
		`y.law = "other"`: Upgraded,  // It describes the method.
		"y.mean = 4.51":   Upgraded,  // The true mean is 4.5.
		"y.mean = 9":      Corrected, // No interval is wide enough to excuse that.
		"y.first.a = 2":   Corrected, // Its own interval is narrow.
		"y.mean = null":   Corrected,
	} {
		lines := append([]string{extra}, wide...)
		if extra == "y.first.a = 2" {
			lines = append(lines, "y.interval.first.a = [1.9, 2.1]")
		}
		if got, _ := verdictsOf(t, upgradedLock(t, lines...), 0); got != "identical identical identical "+string(want) {
			t.Errorf("with %s got %s, want %s", extra, got, want)
		}
	}
}

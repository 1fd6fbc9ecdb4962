package lock

import (
	"cmp"
	"encoding/json"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/tailwise-uq/tailwise/stages"
)

// A Verdict is how a recomputed stage compares with its lock.
type Verdict string

// Only Identical, WithinTolerance and Upgraded pass.
const (
	Identical        Verdict = "identical"
	WithinTolerance  Verdict = "within_tolerance"
	Upgraded         Verdict = "upgraded"          // a newer release computes or adds it, and its answers agree
	Corrected        Verdict = "corrected"         // a newer release computes it, and gives other answers
	StudyChanged     Verdict = "study_changed"     // it has other settings or files, or was added or removed
	OtherResult      Verdict = "other_result"      // the same key gave another result
	UpstreamDiffers  Verdict = "upstream_differs"  // it read other artifacts, and gave another result
	NotDeterministic Verdict = "not_deterministic" // a program gave other outputs than its stored runs
	Unverified       Verdict = "unverified"        // it could not be recomputed
)

// passes reports whether the stage was reproduced.
func (v Verdict) passes() bool { return v == Identical || v == WithinTolerance || v == Upgraded }

// A StageVerdict is what verifying found of one replicate of one stage.
type StageVerdict struct {
	Address   string  `json:"address"`
	Replicate int     `json:"replicate"`
	Verdict   Verdict `json:"verdict"`
	Detail    string  `json:"detail,omitempty"`
	// Largest is the number that moved most, if any did.
	Largest *Deviation `json:"largest,omitempty"`
	// Basis is what the answers of an upgraded or corrected stage were held to:
	// "locked_intervals", "current_intervals" or "margin".
	Basis string `json:"basis,omitempty"`
}

// A Deviation is one figure that came out otherwise.
type Deviation struct {
	Path string `json:"path"`
	// Was and Is are JSON texts, or "absent".
	Was string `json:"was"`
	Is  string `json:"is"`
	// Relative is |is − was| / max(|is|, |was|, scale), with the scale of a
	// [stages.Figure]. It is 1 where either is not a number.
	Relative float64 `json:"relative"`
	// Interval is the one that a corrected number was held to, if it has one.
	Interval *[2]float64 `json:"interval,omitempty"`
}

// A Verification is what [Verify] found.
type Verification struct {
	// Stages are by replicate, then in study order, then those that were removed.
	// Before them stands any edited default, as "seed", "replicates" or "var.NAME".
	Stages []StageVerdict `json:"stages"`
	// Rerun counts the points at which programs were run, and StoodIn those taken from the store.
	Rerun   int `json:"rerun"`
	StoodIn int `json:"stood_in"`
	// Needed counts the runs that the store lacks, and that unverified stages
	// would cost at most, apart from the stages in Uncounted.
	Needed    int      `json:"needed"`
	Uncounted []string `json:"uncounted,omitempty"`
	// Seconds is how long those of them whose program has stored runs should take, one at a time.
	Seconds float64 `json:"expected_seconds,omitempty"`
	// Warnings tell of what the programs may depend on that no key covers, and so no verdict.
	Warnings []string `json:"warnings,omitempty"`
}

// First returns the first stage that differs for another reason than an upgrade, else
// the first that is corrected, else the first that is unverified, or nil if the study is verified.
func (v *Verification) First() *StageVerdict {
	var corrected, unverified *StageVerdict
	for i := range v.Stages {
		if stage := &v.Stages[i]; stage.Verdict == Unverified {
			unverified = cmp.Or(unverified, stage)
		} else if stage.Verdict == Corrected {
			corrected = cmp.Or(corrected, stage)
		} else if !stage.Verdict.passes() {
			return stage
		}
	}
	return cmp.Or(corrected, unverified)
}

const absentFigure = "absent"

// deviate returns nil if two JSON texts are equal.
func deviate(path, was, is string, scale float64) *Deviation {
	if was == is {
		return nil
	}
	d := &Deviation{Path: path, Was: was, Is: is, Relative: 1}
	a, errA := json.Number(was).Float64()
	b, errB := json.Number(is).Float64()
	if size := max(math.Abs(a), math.Abs(b), scale); errA == nil && errB == nil && size == 0 {
		return nil // 0 and -0
	} else if errA == nil && errB == nil && size <= math.MaxFloat64 {
		d.Relative = math.Abs(a/2-b/2) / size * 2 // Halved, so as not to overflow.
	}
	return d
}

func largerDeviation(a, b *Deviation) *Deviation {
	if a == nil || b != nil && b.Relative > a.Relative {
		return b
	}
	return a
}

// largestDeviation compares an artifact with the figures of a lock.
func largestDeviation(locked map[string]string, artifact *stages.Artifact) (largest *Deviation) {
	if locked == nil {
		return nil
	}
	left := maps.Clone(locked)
	var unmatched *Deviation
	for _, figure := range artifact.Headline() {
		path := figurePath(figure)
		if was, ok := locked[path]; ok {
			largest = largerDeviation(largest, deviate(path, was, figureText(figure), figure.Scale))
		} else {
			unmatched = cmp.Or(unmatched, deviate(path, absentFigure, figureText(figure), 0))
		}
		delete(left, path)
	}
	for _, path := range slices.Sorted(maps.Keys(left)) {
		unmatched = cmp.Or(unmatched, deviate(path, left[path], absentFigure, 0))
	}
	return largerDeviation(largest, unmatched)
}

// answerDeviation compares two runs at one point. Failures agree whatever their causes.
func answerDeviation(was, is stages.Answer) (largest *Deviation) {
	row := "row " + strconv.Itoa(was.Row)
	if was.Outputs == nil || is.Outputs == nil {
		ending := map[bool]string{true: `"failed"`, false: `"good"`}
		return deviate(row, ending[was.Outputs == nil], ending[is.Outputs == nil], 0)
	}
	text := func(v stages.NamedValue) string { return strconv.FormatFloat(v.Value, 'g', -1, 64) }
	for k, output := range was.Outputs {
		largest = largerDeviation(largest, deviate(output.Name+" at "+row, text(output), text(is.Outputs[k]), 0))
	}
	return largest
}

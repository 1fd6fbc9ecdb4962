package lock

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// The margins are shares of a number's size, or of its scale as in [stages.Figure].
const (
	// printedMargin is half the last digit of a printed index. It widens every interval,
	// since that of an exact fit, or of an input with no effect, has next to no width.
	printedMargin = 0.0005
	// plainMargin serves for an output that has no interval at all.
	plainMargin = 0.01
	// widestMargin keeps intervals too wide to say anything from excusing the numbers that have none.
	widestMargin = 0.1
)

var (
	// methodResults tell how an answer was found. A newer release may find it otherwise.
	methodResults = []string{"solver", "transform", "blend", "degree", "terms", "dimension", "lift_degree", "lift_terms", "lift_loss",
		"runs", "r2", "validate", "estimator", "law", "law_origin", "tail_of", "tail_q2", "tail_points", "inside_tail", "p_value", "test"}
	// stepResults, like the statistics of a table, are answers only where no stage builds on them.
	stepResults = []string{"q2", "kept", "of", "above", "below", "inside", "outside"}
	// pathHead matches the output and the name of the result in a figure's path.
	pathHead = regexp.MustCompile(`^("(?:[^"\\]|\\.)*"|[\w-]+)\.([\w-]+)`)
)

// The values of StageVerdict.Basis, with their words.
const (
	lockedIntervals  = "locked_intervals"
	currentIntervals = "current_intervals"
	fixedMargin      = "margin"
)

var basisWords = map[string]string{
	lockedIntervals:  "the locked intervals",
	currentIntervals: "today's intervals, as the locked ones are neither in the lock nor in the store",
	fixedMargin:      fmt.Sprintf("%g%%, as there are no intervals", 100*plainMargin),
}

// An interval is its lower and its upper end.
type interval [2]float64

// intervalsOf returns the intervals of a result by the paths of their numbers, but
// only of those numbers that are among the figures.
func intervalsOf(result stages.Result, figures map[string]string) map[string]interval {
	found := map[string]interval{}
	var walk func(path []string, r stages.Result)
	walk = func(path []string, r stages.Result) {
		keys, items := r.Keys(), r.Items()
		for i, key := range keys {
			walk(append(slices.Clip(path), key), items[i])
		}
		if name := figurePath(stages.Figure{Path: path}); keys == nil && len(items) == 2 && figures[name] != "" {
			low, hasLow := items[0].Float()
			if high, hasHigh := items[1].Float(); hasLow && hasHigh && low <= high {
				found[name] = interval{low, high}
			}
		}
	}
	for _, output := range result.Keys() {
		walk([]string{output}, result.Get(output, "interval"))
	}
	return found
}

// intervalsFor returns the best intervals at hand to judge a stage by, and their basis.
func (v *verifier) intervalsFor(locked *lockedStage, artifact *stages.Artifact) (map[string]interval, string, error) {
	if len(locked.intervals) > 0 {
		return locked.intervals, lockedIntervals, nil
	}
	// A table has no intervals, and may be large.
	if isTable(artifact) {
		return nil, fixedMargin, nil
	}
	parts, err := v.store.Artifact(locked.artifact)
	if err == nil {
		if summary, err := stages.DecodeSummary(parts[0]); err == nil {
			if stored := intervalsOf(summary.Result, locked.figures); len(stored) > 0 {
				return stored, lockedIntervals, nil
			}
		}
	} else if _, gone := errors.AsType[*store.DamageError](err); !gone {
		return nil, "", err
	}
	if current := intervalsOf(artifact.Summary().Result, locked.figures); len(current) > 0 {
		return current, currentIntervals, nil
	}
	return nil, fixedMargin, nil
}

// answers returns the paths of the figures that an upgrade must keep.
func answers(n *node, figures map[string]string, artifact *stages.Artifact) (paths []string) {
	for _, path := range slices.Sorted(maps.Keys(figures)) {
		_, name := splitPath(path)
		if isTable(artifact) || slices.Contains(stepResults, name) {
			if !n.builtOn {
				paths = append(paths, path)
			}
		} else if !slices.Contains(methodResults, name) {
			paths = append(paths, path)
		}
	}
	return paths
}

func isTable(artifact *stages.Artifact) bool {
	names, _ := artifact.Table()
	return names != nil
}

func splitPath(path string) (output, name string) {
	if head := pathHead.FindStringSubmatch(path); head != nil {
		return head[1], head[2]
	}
	return path, ""
}

// judgeUpgrade judges a stage that a newer release computes otherwise, or from other
// artifacts, by whether its answers still agree with the lock.
func (v *verifier) judgeUpgrade(n *node, locked *lockedStage, artifact *stages.Artifact) (StageVerdict, error) {
	today := map[string]stages.Figure{}
	for _, figure := range artifact.Headline() {
		today[figurePath(figure)] = figure
	}
	if locked.figures == nil && len(answers(n, figureTexts(artifact), artifact)) > 0 {
		return StageVerdict{Verdict: Unverified, Detail: "a newer release computes it, and the store no longer has the old numbers"}, nil
	}
	if isTable(artifact) && !n.refitted {
		return v.judgeData(n, locked, today), nil
	}
	paths := answers(n, locked.figures, artifact)
	if len(paths) == 0 {
		return StageVerdict{Verdict: Upgraded}, nil
	}
	intervals, basis, err := v.intervalsFor(locked, artifact)
	if err != nil {
		return StageVerdict{}, err
	}
	// The widest interval of an output stands for the error of its numbers that have none.
	widest := map[string]float64{}
	for path, ends := range intervals {
		output, _ := splitPath(path)
		widest[output] = max(widest[output], (ends[1]-ends[0])/max(today[path].Scale, math.Abs(ends[0]), math.Abs(ends[1]), math.SmallestNonzeroFloat64))
	}
	var indices, others *Deviation // the largest that disagree, of numbers with and without an interval
	var moved *Deviation
	outside := 0
	for _, path := range paths {
		d := deviateFrom(path, locked.figures[path], today)
		if d == nil || v.tolerates(d) || locked.figures[path] == "null" && d.Is == absentFigure {
			continue
		}
		moved = largerDeviation(moved, d)
		output, name := splitPath(path)
		margin, hasIntervals := widest[output]
		if margin = min(margin, widestMargin); !hasIntervals {
			margin = plainMargin
		} else if name == "variance" {
			margin *= 2 // A square has twice the relative error.
		}
		if ends, has := intervals[path]; has && !agreeWithin(d, ends, basis, today[path].Scale) {
			d.Interval = (*[2]float64)(&ends)
			indices, outside = largerDeviation(indices, d), outside+1
		} else if !has && d.Relative > margin+printedMargin {
			others, outside = largerDeviation(others, d), outside+1
		}
	}
	if outside == 0 {
		return StageVerdict{Verdict: Upgraded, Basis: basis, Largest: moved, Detail: "its numbers agree within " + basisWords[basis]}, nil
	}
	return StageVerdict{Verdict: Corrected, Basis: basis, Largest: cmp.Or(indices, others),
		Detail: fmt.Sprintf("%d of its %d numbers no longer agree within %s", outside, len(paths), basisWords[basis])}, nil
}

// judgeData judges points or runs that owe nothing to a fit. Their numbers have no
// error that would excuse a change.
func (v *verifier) judgeData(n *node, locked *lockedStage, today map[string]stages.Figure) StageVerdict {
	var largest *Deviation
	for _, path := range slices.Sorted(maps.Keys(locked.figures)) {
		if output, name := splitPath(path); output == "table" || !slices.Contains(methodResults, name) {
			largest = largerDeviation(largest, deviateFrom(path, locked.figures[path], today))
		}
	}
	switch {
	case largest == nil || v.tolerates(largest):
		return StageVerdict{Verdict: Upgraded}
	case n.stage.RunsProgram():
		return StageVerdict{Verdict: OtherResult, Largest: largest}
	}
	return StageVerdict{Verdict: Corrected, Largest: largest, Detail: "its points or values differ"}
}

func deviateFrom(path, was string, today map[string]stages.Figure) *Deviation {
	if figure, ok := today[path]; ok {
		return deviate(path, was, figureText(figure), figure.Scale)
	}
	return deviate(path, was, absentFigure, 0)
}

// agreeWithin reports whether the interval of one side of d holds the other side.
func agreeWithin(d *Deviation, ends interval, basis string, scale float64) bool {
	was, errWas := json.Number(d.Was).Float64()
	is, errIs := json.Number(d.Is).Float64()
	own, other := was, is
	if basis == currentIntervals {
		own, other = is, was
	}
	slack := printedMargin * max(scale, math.Abs(own))
	return errWas == nil && errIs == nil && other >= min(ends[0], own)-slack && other <= max(ends[1], own)+slack
}

// A lock has the interval of OUTPUT.NAME as the result OUTPUT.interval.NAME, where
// the JSON of a run has it too. No other result in a lock is a list.
var intervalPath = regexp.MustCompile(`^("(?:[^"\\]|\\.)*"|[\w-]+)\.interval(\..+)$`)

func intervalLine(path string, ends interval) string {
	output, _ := splitPath(path)
	text := func(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
	return fmt.Sprintf("  result.%s.interval%s = [%s, %s]\n", output, path[len(output):], text(ends[0]), text(ends[1]))
}

func (s *lockedStage) readInterval(path, value string) error {
	var ends []float64
	parts := intervalPath.FindStringSubmatch(path)
	if err := json.Unmarshal([]byte(value), &ends); err != nil || parts == nil || len(ends) != 2 || ends[0] > ends[1] {
		return errors.New("not an interval")
	}
	s.intervals[parts[1]+parts[2]] = interval(ends)
	return nil
}

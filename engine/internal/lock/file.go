package lock

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// The lock file's format is in docs/internals/store.md.
const (
	lockFormat  = 1
	lockHeading = "tailwise lock %d"
	lockSection = "stage %q replicate %d"
	lockSum     = "checksum = "
)

func (l *Lock) places() []lockPlace {
	return slices.SortedFunc(maps.Keys(l.stages), func(a, b lockPlace) int {
		return cmp.Or(cmp.Compare(a.address, b.address), cmp.Compare(a.replicate, b.replicate))
	})
}

// Text returns the content of the lock file.
func (l *Lock) Text() []byte {
	text := fmt.Appendf(nil, lockHeading+"\nseed = %d\nreplicates = %d\n", lockFormat, l.Seed, l.Replicates)
	for _, name := range slices.Sorted(maps.Keys(l.Variables)) {
		text = fmt.Appendf(text, "var.%s = %s\n", name, l.Variables[name])
	}
	for _, name := range slices.Sorted(maps.Keys(l.overridden)) {
		text = fmt.Appendf(text, "default.%s = %s\n", name, l.overridden[name])
	}
	for _, sentence := range l.shared {
		text = fmt.Appendf(text, "shared = %q\n", sentence)
	}
	for _, place := range l.places() {
		stage := l.stages[place]
		text = fmt.Appendf(text, "\n"+lockSection+"\n  key = %s\n  artifact = %s\n", place.address, place.replicate, stage.key, stage.artifact)
		for _, path := range slices.Sorted(maps.Keys(stage.figures)) {
			text = fmt.Appendf(text, "  result.%s = %s\n", path, stage.figures[path])
		}
		for _, path := range slices.Sorted(maps.Keys(stage.intervals)) {
			text = append(text, intervalLine(path, stage.intervals[path])...)
		}
	}
	text = append(text, '\n')
	return fmt.Appendf(text, "%s%x\n", lockSum, sha256.Sum256(text))
}

// Parse reads a lock file, with any BOM and CRLF that a checkout gave it.
// The path serves only its errors.
func Parse(path string, content []byte) (*Lock, error) {
	text := strings.ReplaceAll(strings.TrimPrefix(string(content), "\uFEFF"), "\r\n", "\n")
	if err := checkLockFormat(path, text); err != nil {
		return nil, err
	}
	const remedy = "Restore it from git, or write it anew with `tailwise run` and `tailwise lock`."
	body, sum, found := strings.Cut(text, "\n"+lockSum)
	if !found {
		return nil, fmt.Errorf("%s is cut short: its last line, the checksum, is missing.\n%s", path, remedy)
	}
	lock := &Lock{Variables: map[string]string{}, overridden: map[string]string{}, stages: map[lockPlace]*lockedStage{}}
	var stage *lockedStage
	for i, line := range strings.Split(body, "\n")[1:] {
		var err error
		if stage, err = lock.readLine(stage, line); err != nil {
			return nil, fmt.Errorf("Line %d of %s is not a line of a lock file.\n%s", i+2, path, remedy)
		}
	}
	if strings.TrimSpace(sum) != fmt.Sprintf("%x", sha256.Sum256([]byte(body+"\n"))) {
		return nil, fmt.Errorf("%s was edited or merged after it was written: its checksum does not match.\n%s", path, remedy)
	}
	if lock.Replicates < 1 || len(lock.stages) == 0 {
		return nil, fmt.Errorf("%s has no replicates or no stages.\n%s", path, remedy)
	}
	return lock, nil
}

var mergeMarker = regexp.MustCompile(`(?m)^(<{7}|={7}|>{7})`)

func checkLockFormat(path, text string) error {
	if at := mergeMarker.FindStringIndex(text); at != nil {
		return fmt.Errorf("%s has a merge conflict at line %d.\nMerge the study, then write the lock anew with `tailwise run` and `tailwise lock`.",
			path, 1+strings.Count(text[:at[0]], "\n"))
	}
	var format int
	if _, err := fmt.Sscanf(text, lockHeading+"\n", &format); err != nil || format < 1 {
		return fmt.Errorf("%s is not a lock file of tailwise: it does not begin with \"tailwise lock\" and a format.\n"+
			"Restore it from git, or move it aside.", path)
	}
	if format > lockFormat {
		return &NewerLockError{path, format}
	}
	return nil
}

// A NewerLockError says that a later release wrote a lock file.
type NewerLockError struct {
	path   string
	format int
}

func (e *NewerLockError) Error() string {
	return fmt.Sprintf("%s has format %d, and this tailwise reads format %d.\nUse a newer tailwise.", e.path, e.format, lockFormat)
}

// readLine takes in a line that stands under stage, and returns the stage of the next.
func (l *Lock) readLine(stage *lockedStage, line string) (next *lockedStage, err error) {
	name, value, assigns := strings.Cut(line, " = ")
	variable, isVariable := strings.CutPrefix(name, "var.")
	setting, isDefault := strings.CutPrefix(name, "default.")
	figure, isFigure := strings.CutPrefix(name, "  result.")
	switch {
	case line == "":
	case strings.HasPrefix(line, "stage "):
		var place lockPlace
		_, err = fmt.Sscanf(line, lockSection, &place.address, &place.replicate)
		stage = &lockedStage{figures: map[string]string{}, intervals: map[string]interval{}}
		l.stages[place] = stage
	case name == "seed":
		l.Seed, err = strconv.ParseInt(value, 10, 64)
	case name == "replicates":
		l.Replicates, err = strconv.Atoi(value)
	case name == "shared":
		value, err = strconv.Unquote(value)
		l.shared = append(l.shared, value)
	case assigns && isVariable:
		l.Variables[variable] = value
	case assigns && isDefault:
		l.overridden[setting] = value
	case stage != nil && name == "  key":
		stage.key = value
	case stage != nil && name == "  artifact":
		stage.artifact = value
	case stage != nil && isFigure && strings.HasPrefix(value, "["):
		err = stage.readInterval(figure, value)
	case stage != nil && assigns && isFigure:
		stage.figures[figure] = value
	default:
		err = errors.New("unknown line")
	}
	return stage, err
}

package simulator

import (
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A labelValue is the value of an input that has labels.
type labelValue string

var labelFormat = regexp.MustCompile(`^%-?([1-9]\d{0,2})?s$`)

func (v labelValue) String() string { return string(v) }
func (v labelValue) dakota() string { return string(v) }

// key is quoted, so that it never equals the key of a number.
func (v labelValue) key() string { return strconv.Quote(string(v)) }

func (v labelValue) json() string {
	text, _ := json.Marshal(string(v)) // a string always encodes
	return string(text)
}

func (v labelValue) csv() string {
	if strings.ContainsAny(string(v), `,"# `) {
		return `"` + strings.ReplaceAll(string(v), `"`, `""`) + `"`
	}
	return string(v)
}

func (v labelValue) echoedBy(cell string) bool {
	if cell == string(v) || failedNumber.MatchString(cell) {
		return true
	}
	// A program may have read a label such as "01" as a number.
	x, err := strconv.ParseFloat(string(v), 64)
	return err == nil && roundsTo(x, cell)
}

func (v labelValue) formatted(format string) (string, error) {
	m := labelFormat.FindStringSubmatch(format)
	if m == nil {
		return string(v), nil
	}
	if width, err := strconv.Atoi(m[1]); err == nil && utf8.RuneCountInString(string(v)) > width {
		return "", fmt.Errorf("is wider than the %d columns of %s; widen the field", width, format)
	}
	return fmt.Sprintf(format, string(v)), nil
}

func (s *Spec) checkLabels(faults *SpecErrors) {
	for _, name := range slices.Sorted(maps.Keys(s.Labels)) {
		for _, text := range s.Labels[name] {
			if s.dakota() && s.Protocol != dakotaJSON && strings.ContainsFunc(text, unicode.IsSpace) {
				faults.add("protocol", "Label with a space", "A Dakota driver splits its parameters at spaces, but %s has the label %q. Use underscores.", name, text)
			}
		}
	}
}

// labelsAt returns the text of each input that has labels, or nil.
func (p *Program) labelsAt(point []float64) (labels map[string]string) {
	for i, name := range p.manifest.Spec.Inputs {
		if text, ok := p.value(i, point).(labelValue); ok {
			if labels == nil {
				labels = map[string]string{}
			}
			labels[name] = string(text)
		}
	}
	return labels
}

// Label returns the text of a point's value i, or "" if that is a number.
func (p *Program) Label(i int, point []float64) string {
	text, _ := p.value(i, point).(labelValue)
	return string(text)
}

package simulator

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// A value is one input at one point. All that a program is told of a point is
// written by its methods.
type value interface {
	String() string
	key() string
	json() string
	csv() string
	dakota() string
	formatted(format string) (string, error)
	// echoedBy reports whether a cell of a batch's results may repeat the value.
	echoedBy(cell string) bool
}

// A numberValue is the value of an input that has no labels.
type numberValue float64

func (v numberValue) key() string  { return fmt.Sprintf("%016x", math.Float64bits(float64(v))) }
func (v numberValue) json() string { return v.String() }
func (v numberValue) csv() string  { return v.String() }

func (v numberValue) echoedBy(cell string) bool {
	return failedNumber.MatchString(cell) || roundsTo(float64(v), cell)
}

// value returns input i of a point. A number that is the place of no label stays
// a number, which checkPoints refuses.
func (p *Program) value(i int, point []float64) value {
	labels, v := p.manifest.Spec.Labels[p.manifest.Spec.Inputs[i]], numberValue(point[i])
	if v >= 0 && v < numberValue(len(labels)) && v.whole() {
		return labelValue(labels[int(v)])
	}
	return v
}

func (p *Program) values(point []float64) map[string]value {
	values := make(map[string]value, len(point))
	for i, name := range p.manifest.Spec.Inputs {
		values[name] = p.value(i, point)
	}
	return values
}

// String is the shortest text that reads back as the same float64. It is valid
// in JSON and CSV too.
func (v numberValue) String() string {
	if size := math.Abs(float64(v)); size >= 1e-4 && size < 1e15 {
		return strconv.FormatFloat(float64(v), 'f', -1, 64)
	}
	return strconv.FormatFloat(float64(v), 'g', -1, 64)
}

func (v numberValue) whole() bool {
	return float64(v) == math.Trunc(float64(v)) && math.Abs(float64(v)) < 1e15
}

// dakota has Dakota's exponent form, with the 17 digits that make it exact. A
// whole number is plain, since drivers parse discrete variables as integers.
func (v numberValue) dakota() string {
	if v.whole() {
		return v.String()
	}
	return strconv.FormatFloat(float64(v), 'e', 16, 64)
}

var numberFormat = regexp.MustCompile(`^%([-+ 0#]*)([1-9]\d{0,2})?(?:\.(\d{1,2}))?([eEfgGd])$`)

// formatted applies a numberFormat, if any. A text wider than the format's width
// would shift the columns of a deck, and so is an error.
func (v numberValue) formatted(format string) (string, error) {
	m := numberFormat.FindStringSubmatch(format)
	var text string
	switch {
	case m == nil:
		return v.String(), nil
	case m[4] != "d":
		text = fmt.Sprintf(format, float64(v))
	case v.whole():
		text = fmt.Sprintf(format, int64(v))
	default:
		return "", fmt.Errorf("is not the whole number that %s needs; use %%.0f to round it", format)
	}
	if width, err := strconv.Atoi(m[2]); err == nil && len(text) > width {
		return "", fmt.Errorf("takes %d columns as %s, but %s has %d; widen the field or print fewer digits", len(text), strings.TrimSpace(text), format, width)
	}
	return text, nil
}

// pointJSON has the inputs by name, since their order is in no key.
func (p *Program) pointJSON(values map[string]value) []byte {
	members := make([]string, len(p.byName))
	for i, place := range p.byName {
		name := p.manifest.Spec.Inputs[place]
		members[i] = `"` + name + `": ` + values[name].json()
	}
	return []byte("{" + strings.Join(members, ", ") + "}\n")
}

func (p *Program) pointsCSV(points [][]float64) []byte {
	inputs := p.manifest.Spec.Inputs
	out := []byte(strings.Join(inputs, ",") + "\n")
	cells := make([]string, len(inputs))
	for _, point := range points {
		values := p.values(point)
		for i, name := range inputs {
			cells[i] = values[name].csv()
		}
		out = append(append(out, strings.Join(cells, ",")...), '\n')
	}
	return out
}

package dist

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Labelled returns the discrete law on some labels, with equal weights if
// weights is nil. Its values are the places of the labels in sorted order.
func Labelled(labels []string, weights []float64) (Spec, error) {
	s := Spec{Family: "discrete", Weights: weights, Labels: slices.Sorted(slices.Values(labels))}
	for i, label := range s.Labels {
		switch {
		case label == "" || strings.TrimSpace(label) != label || strings.ContainsFunc(label, unicode.IsControl):
			return Spec{}, fmt.Errorf("%q cannot be a label. Give text on one line, with no space at either end.", label)
		case i > 0 && label == s.Labels[i-1]:
			return Spec{}, fmt.Errorf("discrete(...) lists the label %q twice. List it once, with the sum of its weights.", label)
		}
	}
	for _, label := range labels {
		code, _ := slices.BinarySearch(s.Labels, label)
		s.Values = append(s.Values, float64(code))
	}
	return s, nil
}

// Unordered reports whether the law has labels whose codes cannot be read as
// numbers. Two labels can: swapping them only changes a sign.
func (s Spec) Unordered() bool { return len(s.Labels) > 2 }

// labelList writes the labels of some values. Labels of weight zero follow,
// since they shift the codes of the others.
func (s Spec) labelList(values []float64) string {
	var used, unused []string
	for code, label := range s.Labels {
		if slices.Contains(values, float64(code)) {
			used = append(used, strconv.Quote(label))
		} else {
			unused = append(unused, strconv.Quote(label))
		}
	}
	text := "[" + strings.Join(used, ", ") + "]"
	if unused != nil {
		text += " /* never " + strings.Join(unused, ", ") + " */"
	}
	return text
}

// quantileAlong is the quantile function with the values in another order.
func (d *discrete) quantileAlong(order []float64, p float64) float64 {
	left := p * d.total
	for _, v := range order {
		if i, found := slices.BinarySearch(d.values, v); found {
			if left -= d.weights[i]; left <= 0 {
				return v
			}
		}
	}
	return order[len(order)-1]
}

package simulator

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// paramsFile writes Dakota's standard parameters file, asking for values only.
// The layout is that of Dakota's ProcessApplicInterface.
func (p *Program) paramsFile(point []float64) []byte {
	var out []byte
	line := func(value any, tag string) { out = fmt.Appendf(out, "%43v %s\n", value, tag) }
	inputs, values := p.manifest.Spec.Inputs, p.values(point)
	line(len(inputs), "variables")
	for _, name := range inputs {
		line(values[name].dakota(), name)
	}
	line(len(p.readers), "functions")
	for i, r := range p.readers {
		line(1, fmt.Sprintf("ASV_%d:%s", i+1, r.Name))
	}
	line(len(inputs), "derivative_variables")
	for i, name := range inputs {
		line(i+1, fmt.Sprintf("DVV_%d:%s", i+1, name))
	}
	line(0, "analysis_components")
	// eval_id comes from the key: a counter would make a run depend on its row.
	id, _ := strconv.ParseInt(p.Key(point)[:7], 16, 32)
	line(id+1, "eval_id")
	line(0, "metadata")
	return out
}

// A dakotaScanner reads a results file: a value and perhaps a label for each
// function, and then any derivatives in brackets.
type dakotaScanner struct {
	outputs, values []string
	fault           string
	ended           bool
}

func (s *dakotaScanner) scan(text []byte, final bool) int {
	if !final && len(text) < maxWindow && !s.ended {
		return 0
	}
	if !s.ended {
		s.ended, s.fault = true, s.parse(string(text))
	}
	return len(text)
}

func (s *dakotaScanner) parse(text string) (fault string) {
	text, _, _ = strings.Cut(text, "[")
	labelled := true
	for word := range strings.FieldsSeq(text) {
		last := len(s.values) - 1
		isLabel := !labelled && word == s.outputs[min(last, len(s.outputs)-1)]
		switch {
		case last < 0 && strings.HasPrefix(strings.ToLower(word), "fail"):
			return "the driver reported a failure"
		case !isLabel && (labelled || numberLike(word)):
			s.values, labelled = append(s.values, word), false
		case !isLabel && slices.Contains(s.outputs, word):
			return fmt.Sprintf("value %d is labelled %s; put the output blocks in the driver's order", last+1, word)
		default:
			labelled = true
		}
	}
	if len(s.values) != len(s.outputs) {
		return fmt.Sprintf("the count of values is %d, and that of outputs %d", len(s.values), len(s.outputs))
	}
	return ""
}

func (s *dakotaScanner) reading(r reader) reading {
	if s.fault != "" {
		return reading{Fault: s.fault}
	}
	return reading{Text: s.values[slices.Index(s.outputs, r.Name)]}
}

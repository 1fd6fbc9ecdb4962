package simulator

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
)

const driverFailed = "the driver reported a failure"

// A dakotaScanner reads a results file, in Dakota's standard form or its JSON form.
type dakotaScanner struct {
	outputs []string
	// values has the text of each output that the file gives, and fault says why it gives none or too few.
	values map[string]string
	fault  string
	ended  bool
}

func (s *dakotaScanner) scan(text []byte, final bool) int {
	if s.ended {
		return len(text)
	}
	if !final && len(text) < maxWindow {
		return 0
	}
	parse := s.parseStandard
	content := bytes.TrimSpace(bytes.TrimPrefix(text, []byte("\uFEFF")))
	if bytes.HasPrefix(content, []byte("{")) {
		parse = s.parseJSON
	}
	s.values, s.fault = parse(content)
	s.ended = true
	return len(text)
}

func (s *dakotaScanner) reading(r reader) reading {
	if text, ok := s.values[r.Name]; ok {
		return reading{Text: text}
	}
	if !s.ended {
		return reading{Fault: notWritten}
	}
	return reading{Fault: s.fault}
}

// parseStandard reads a value and perhaps a label for each function, up to any derivatives.
func (s *dakotaScanner) parseStandard(text []byte) (values map[string]string, fault string) {
	var numbers, labels []string
	labelled := true
	for _, word := range beforeDerivatives(string(text)) {
		last := len(numbers) - 1
		switch {
		case last < 0 && strings.HasPrefix(strings.ToLower(word), "fail"):
			return nil, driverFailed
		case labelled || numberLike(word) && word != s.outputs[min(last, len(s.outputs)-1)]:
			numbers, labels, labelled = append(numbers, word), append(labels, ""), false
		default:
			labels[last], _, _ = strings.Cut(word, "[") // without a unit, as in mass[kg]
			labelled = true
		}
	}
	values = map[string]string{}
	if len(numbers) != len(s.outputs) {
		// Only labels can tell which outputs are missing.
		if isSubsequence(labels, s.outputs) {
			for i, name := range labels {
				values[name] = numbers[i]
			}
		}
		return values, fmt.Sprintf("the count of values is %d, and that of outputs %d", len(numbers), len(s.outputs))
	}
	for i, name := range s.outputs {
		if labels[i] != name && slices.Contains(s.outputs, labels[i]) {
			return nil, fmt.Sprintf("value %d is labelled %s; put the output blocks in the driver's order", i+1, labels[i])
		}
		values[name] = numbers[i]
	}
	return values, ""
}

// beforeDerivatives returns the words before the first bracket that starts a word or follows a number.
func beforeDerivatives(text string) (words []string) {
	for word := range strings.FieldsSeq(text) {
		before, _, bracket := strings.Cut(word, "[")
		if before == "" {
			break
		}
		if _, _, isNumber := splitNumber(before); bracket && isNumber {
			return append(words, before)
		}
		words = append(words, word)
	}
	return words
}

func isSubsequence(part, whole []string) bool {
	for _, name := range part {
		i := slices.Index(whole, name)
		if i < 0 {
			return false
		}
		whole = whole[i+1:]
	}
	return true
}

// parseJSON reads {"functions": {NAME: VALUE}, "fail": false}. A value may be in quotes.
func (s *dakotaScanner) parseJSON(text []byte) (values map[string]string, fault string) {
	top, ok := jsonMembers(text)
	if !ok {
		return nil, "its JSON is broken, cut short or has a key twice"
	}
	if fail := strings.ToLower(top["fail"]); fail == "true" || fail == "1" {
		return nil, driverFailed
	}
	if values, ok = jsonMembers([]byte(top["functions"])); !ok {
		return nil, `its JSON needs an object "functions", with each output's name as a key once`
	}
	return values, `"functions" has no such key`
}

// jsonMembers returns the text of each value of an object, with strings unquoted.
func jsonMembers(text []byte) (members map[string]string, ok bool) {
	members = map[string]string{}
	count := 0
	p := objectParser{text: text, member: func(key, value []byte) {
		members[unquoted(key)] = unquoted(value)
		count++
	}}
	return members, p.peek() == '{' && p.value(0) && p.peek() == 0 && count == len(members)
}

func unquoted(value []byte) (text string) {
	if value[0] != '"' || json.Unmarshal(value, &text) != nil {
		return string(value)
	}
	return text
}

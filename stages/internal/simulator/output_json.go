package simulator

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
)

// An objectScanner keeps the last JSON object that is inside no other. If a
// later one starts and is broken, an earlier one does not stand in for it.
type objectScanner struct {
	last  []byte
	fault string
	ended bool
}

func (s *objectScanner) scan(text []byte, final bool) int {
	var last []byte
	defer func() {
		if last != nil {
			s.last = bytes.Clone(last)
		}
	}()
	for at := 0; !s.ended; {
		next := bytes.IndexByte(text[at:], '{')
		if next < 0 {
			break
		}
		at += next
		p := objectParser{text: text, at: at}
		ok := p.value(0)
		cut := !ok && p.at >= len(text) && !final
		switch {
		case ok:
			last, s.fault = text[at:p.at], ""
		case cut && len(text)-at < maxWindow:
			return at
		case cut:
			s.fault, s.ended = fmt.Sprintf("a JSON object is larger than %d MiB", maxWindow>>20), true
		case p.keyed:
			s.fault = "the last JSON object is broken or cut short"
			p.skipBroken()
		default:
			p.at = at + 1
		}
		at = min(p.at, len(text))
	}
	return len(text)
}

func (s *objectScanner) reading(r reader) reading {
	switch {
	case s.fault != "":
		return reading{Fault: s.fault}
	case s.last == nil:
		return reading{Fault: "there is no JSON object; print one, with its keys in double quotes, or give the output a pattern"}
	}
	var keys []string
	var values [][]byte
	p := objectParser{text: s.last, member: func(quoted, value []byte) {
		var key string
		_ = json.Unmarshal(quoted, &key) // A key that is no JSON names nothing.
		keys, values = append(keys, key), append(values, value)
	}}
	p.value(0)
	i := slices.Index(keys, r.Name)
	switch {
	case i < 0:
		return reading{Fault: "the keys of the last JSON object are " + quoteList(keys)}
	case slices.Contains(keys[i+1:], r.Name):
		return reading{Fault: "the last JSON object has that key more than once"}
	case !r.takesMany():
		return reading{Text: string(values[i][:min(len(values[i]), longestMatch)])}
	}
	found := listReading(r, values[i])
	if r.Series != nil && slices.Contains(keys, r.Series.Name) {
		if steps := values[slices.Index(keys, r.Series.Name)]; steps[0] == '[' {
			found.Steps = listReading(r, steps).Text
		}
	}
	return found
}

func listReading(r reader, value []byte) reading {
	list, isList := bytes.CutPrefix(value, []byte("["))
	if !isList {
		return reading{Fault: fmt.Sprintf("it is %s, not a list", abridge(string(value)))}
	}
	found := items{reader: r}
	if list = bytes.TrimRight(list[:len(list)-1], ", \t\r\n"); len(list) > 0 {
		for item := range bytes.SplitSeq(list, []byte(",")) {
			found.add("", string(item))
		}
	}
	return found.reading("it is an empty list")
}

// An objectParser follows JSON's structure, but takes any bare word for a scalar,
// so that Python's NaN or Fortran's 1.5D+03 spoils at most its own member.
type objectParser struct {
	text []byte
	at   int
	// keyed is set once a key and its colon are seen, and open counts the braces
	// not yet closed.
	keyed bool
	open  int
	// member, unless nil, is called for each member of the outermost object.
	member func(key, value []byte)
}

// peek skips space and returns the next byte, or 0 at the end.
func (p *objectParser) peek() byte {
	for ; p.at < len(p.text); p.at++ {
		if c := p.text[p.at]; c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			return c
		}
	}
	return 0
}

func (p *objectParser) take(c byte) bool {
	if p.peek() != c {
		return false
	}
	p.at++
	return true
}

func (p *objectParser) value(depth int) bool {
	const deepest = 1000
	switch {
	case depth > deepest:
		return false
	case p.take('{'):
		p.open++
		if !p.items('}', depth) {
			return false
		}
		p.open--
		return true
	case p.take('['):
		return p.items(']', depth)
	case p.peek() == '"':
		return p.quoted()
	}
	start := p.at
	for p.at < len(p.text) && strings.IndexByte(" \t\r\n,:{}[]\"", p.text[p.at]) < 0 {
		p.at++
	}
	return p.at > start
}

func (p *objectParser) items(closing byte, depth int) bool {
	for !p.take(closing) {
		if closing == '}' && !p.pair(depth) || closing == ']' && !p.value(depth+1) {
			return false
		}
		if !p.take(',') {
			return p.take(closing)
		}
	}
	return true
}

func (p *objectParser) pair(depth int) bool {
	p.peek()
	start := p.at
	if !p.quoted() {
		return false
	}
	key := p.text[start:p.at]
	if !p.take(':') {
		return false
	}
	p.keyed = true
	p.peek()
	start = p.at
	ok := p.value(depth + 1)
	if ok && depth == 0 && p.member != nil {
		p.member(key, p.text[start:p.at])
	}
	return ok
}

func (p *objectParser) quoted() bool {
	if !p.take('"') {
		return false
	}
	for ; p.at < len(p.text) && p.text[p.at] != '\n'; p.at++ {
		switch p.text[p.at] {
		case '\\':
			p.at++
		case '"':
			p.at++
			return true
		}
	}
	return false
}

// skipBroken skips the rest of a broken object, so that one nested in it is not
// taken for the result. A brace that starts a line starts a new object.
func (p *objectParser) skipBroken() {
	for ; p.open > 0 && p.at < len(p.text); p.at++ {
		switch c := p.text[p.at]; {
		case c == '{' && p.text[p.at-1] == '\n':
			return
		case c == '{':
			p.open++
		case c == '}':
			p.open--
		}
	}
}

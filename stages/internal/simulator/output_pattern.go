package simulator

import (
	"bytes"
	"fmt"
	"regexp"
	"regexp/syntax"
	"slices"
)

// longestMatch is the span that a match may have in a stream of several windows.
const longestMatch = 64 << 10

// A pattern is a regular expression in which ^ and $ match at each line.
type pattern struct {
	*regexp.Regexp
	source string
	// literal is in every match. Searching for it first keeps large outputs fast.
	literal []byte
	// anchored is set by \A, and unbounded by the likes of (?s).*.
	anchored, unbounded bool
}

// compilePattern takes, for a series, a group around the step before that around the number.
func compilePattern(source string, series bool) (*pattern, error) {
	tree, err := syntax.Parse(source, syntax.Perl&^syntax.OneLine)
	if err != nil {
		return nil, fmt.Errorf("%w. Patterns are in RE2 syntax, with each backslash doubled inside quotes", err)
	}
	if groups := tree.MaxCap(); series && groups != 1 && groups != 2 {
		return nil, fmt.Errorf(`The pattern of a series needs one group around the number, or one around the time and then one around the number, but this has %d. Write any other group as (?:...)`, groups)
	} else if !series && groups != 1 {
		return nil, fmt.Errorf(`A pattern needs one group around the number, as in "gain = (\\S+)", but this has %d. Write any other group as (?:...)`, groups)
	}
	p := &pattern{source: source, literal: requiredLiteral(tree)}
	p.inspect(tree)
	p.Regexp, err = regexp.Compile("(?m)" + source)
	return p, err
}

func (p *pattern) inspect(tree *syntax.Regexp) {
	switch tree.Op {
	case syntax.OpBeginText:
		p.anchored = true
	case syntax.OpStar, syntax.OpPlus:
		p.unbounded = p.unbounded || tree.Sub[0].Op == syntax.OpAnyChar
	}
	for _, sub := range tree.Sub {
		p.inspect(sub)
	}
}

func requiredLiteral(tree *syntax.Regexp) (longest []byte) {
	switch tree.Op {
	case syntax.OpLiteral:
		if tree.Flags&syntax.FoldCase == 0 && !slices.Contains(tree.Rune, '\uFFFD') {
			return []byte(string(tree.Rune))
		}
	case syntax.OpConcat, syntax.OpCapture, syntax.OpPlus:
		for _, sub := range tree.Sub {
			if literal := requiredLiteral(sub); len(literal) > len(longest) {
				longest = literal
			}
		}
	}
	return longest
}

// A patternScanner gathers the groups of the matches.
type patternScanner struct {
	items
	pattern *pattern
}

func (s *patternScanner) scan(text []byte, final bool) int {
	if s.ended {
		return len(text)
	}
	// A match near the end may go on in the next window, and so is left for that.
	cut := len(text)
	if !final {
		cut = max(0, cut-longestMatch)
		if line := bytes.LastIndexByte(text[:cut], '\n') + 1; line > cut/2 {
			cut = line
		}
	}
	for _, m := range s.matches(text) {
		if m[1] > cut {
			cut = min(cut, m[0])
			break
		}
		group := func(at int) string { return string(text[m[at]:min(m[at+1], m[at]+longestMatch)]) }
		switch {
		case slices.Contains(m, -1):
		case len(m) > 4:
			s.add(group(2), group(4))
		default:
			s.add("", group(2))
		}
		if s.ended {
			return len(text)
		}
	}
	if !final && (s.pattern.unbounded || s.pattern.anchored || cut == 0) {
		if len(text) < maxWindow {
			return 0
		}
		s.fail(fmt.Sprintf("the pattern needs more than %d MiB at once; make it match within a few lines", maxWindow>>20))
	}
	return cut
}

func (s *patternScanner) matches(text []byte) [][]int {
	if !bytes.Contains(text, s.pattern.literal) {
		return nil
	}
	return s.pattern.FindAllSubmatchIndex(text, -1)
}

func (s *patternScanner) reading(reader) reading {
	return s.items.reading(fmt.Sprintf("nothing matches the pattern %q", s.pattern.source))
}

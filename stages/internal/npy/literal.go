package npy

import (
	"regexp"
	"strconv"
	"strings"
)

// Commas and colons are passed over: a header's brackets alone give its structure.
var token = regexp.MustCompile(`'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|\w+|[^\s,:]`)

// parseLiteral reads the Python literal of a header into maps, slices, strings, ints
// and bools. What it cannot read is nil.
func parseLiteral(text string) any {
	tokens := literalTokens(token.FindAllString(text, -1))
	return tokens.value(0)
}

type literalTokens []string

func (t *literalTokens) value(depth int) any {
	const deepest = 16
	if len(*t) == 0 || depth > deepest {
		*t = nil
		return nil
	}
	first := (*t)[0]
	*t = (*t)[1:]
	switch {
	case first == "(" || first == "[":
		return t.items(depth)
	case first == "{":
		items, dict := t.items(depth), map[string]any{}
		for i := 1; i < len(items); i += 2 {
			key, _ := items[i-1].(string)
			dict[key] = items[i]
		}
		return dict
	case first == "True" || first == "False":
		return first == "True"
	case len(first) > 1 && (first[0] == '\'' || first[0] == '"'):
		return unquote(first)
	}
	// Python 2 wrote 40L.
	if n, err := strconv.Atoi(strings.TrimSuffix(first, "L")); err == nil {
		return n
	}
	return nil
}

func (t *literalTokens) items(depth int) []any {
	items := []any{}
	for len(*t) > 0 {
		if strings.ContainsAny((*t)[0][:1], ")]}") {
			*t = (*t)[1:]
			break
		}
		items = append(items, t.value(depth+1))
	}
	return items
}

func unquote(quoted string) any {
	var text strings.Builder
	for rest := quoted[1 : len(quoted)-1]; rest != ""; {
		r, _, tail, err := strconv.UnquoteChar(rest, quoted[0])
		if err != nil {
			return nil
		}
		text.WriteRune(r)
		rest = tail
	}
	return text.String()
}

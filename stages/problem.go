package stages

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/agext/levenshtein"
)

// A Problem is a fault in a stage's settings or data, told in the user's terms.
type Problem struct {
	// Attribute is the attribute to point at, or "" for the whole block.
	Attribute string
	// Summary is a short title. Detail gives the cause and the way out.
	Summary, Detail string
}

func (p *Problem) Error() string { return p.Summary + ": " + p.Detail }

func problem(attribute, summary, format string, args ...any) *Problem {
	return &Problem{Attribute: attribute, Summary: summary, Detail: fmt.Sprintf(format, args...)}
}

// Suggest returns the name that a mistyped one was most likely meant to be, or
// "" if none is close.
func Suggest(name string, among []string) string {
	const longest = 200 // the distance takes quadratic time
	if len(name) > longest {
		return ""
	}
	best, limit := "", min(3, (len(name)+4)/3)
	if len(name) == 1 {
		limit = 1 // any other single letter is one edit away
	}
	for _, candidate := range among {
		if len(candidate) > longest {
			continue
		}
		if d := slips(strings.ToLower(name), strings.ToLower(candidate)); d < limit {
			best, limit = candidate, d
		}
	}
	return best
}

// slips is the edit distance, except that two letters swapped count as one slip.
func slips(a, b string) int {
	for i := 0; i+1 < len(a) && len(a) == len(b) && a != b; i++ {
		if a[:i]+a[i+1:i+2]+a[i:i+1]+a[i+2:] == b {
			return 1
		}
	}
	return levenshtein.Distance(a, b, nil)
}

// didYouMean returns a sentence to append to a message, or "".
func didYouMean(name string, among []string) string {
	if s := Suggest(name, among); s != "" {
		return fmt.Sprintf(" Did you mean %q?", s)
	}
	return ""
}

// either writes "a, b or c".
func either(items []string) string { return series(items, "or") }

func series(items []string, conjunction string) string {
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	last := len(items) - 1
	return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
}

func quoted(items []string) []string {
	out := make([]string, len(items))
	for i, item := range items {
		out[i] = strconv.Quote(item)
	}
	return out
}

// counted writes "1 point" or "3 points".
func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// exact writes a number so that it reads back as the same float64.
func exact(v float64) string {
	if abs := max(v, -v); abs >= 1e-4 && abs < 1e15 {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

package phrase

import (
	"fmt"
	"strings"

	"github.com/agext/levenshtein"
)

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

// DidYouMean returns a sentence to append to a message, or "".
func DidYouMean(name string, among []string) string {
	if s := Suggest(name, among); s != "" {
		return fmt.Sprintf(" Did you mean %q?", s)
	}
	return ""
}

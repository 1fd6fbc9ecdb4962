// Package phrase words lists, counts and numbers for messages.
package phrase

import (
	"fmt"
	"strconv"
	"strings"
)

// Either writes "a, b or c".
func Either(items []string) string { return Series(items, "or") }

// Series writes "a, b and c", with any conjunction.
func Series(items []string, conjunction string) string {
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	last := len(items) - 1
	return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
}

// Quoted returns each item in quotes.
func Quoted(items []string) []string {
	out := make([]string, len(items))
	for i, item := range items {
		out[i] = strconv.Quote(item)
	}
	return out
}

// Counted writes "1 point" or "3 points".
func Counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Exact writes a number so that it reads back as the same float64.
func Exact(v float64) string {
	if abs := max(v, -v); abs >= 1e-4 && abs < 1e15 {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// Percentile names the quantile at a level, as in "99th percentile" for 0.99.
func Percentile(level float64) string {
	// Twelve decimals drop the product's rounding error, and keep a level of 1 − 1e-9.
	number := strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(100*level, 'f', 12, 64), "0"), ".")
	suffix := "th"
	if n, err := strconv.Atoi(number); err == nil && n/10 != 1 && n%10 >= 1 && n%10 <= 3 {
		suffix = [...]string{"st", "nd", "rd"}[n%10-1]
	}
	return number + suffix + " percentile"
}

// Package numeral words counts, alike in the terminal and in the report.
package numeral

import (
	"fmt"
	"strconv"
)

// Count writes "1 stage" or "1,400 stages".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Thousands(n) + " " + noun
}

// Thousands writes n, which is not negative, with commas.
func Thousands(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", Thousands(n/1000), n%1000)
}

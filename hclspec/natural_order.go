package hclspec

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	keyPiece  = regexp.MustCompile(`\d+(?:\.\d+)?|\D`)
	numberKey = regexp.MustCompile(`^-?\d+(?:\.\d+)?(?:e[-+]?\d+)?$`)
)

// compareNaturally orders keys with the numbers in them taken by value: a_40
// before a_100, and 0.05 before 0.1. Keys that are numbers come first.
func compareNaturally(a, b string) int {
	switch x, y := numberKey.MatchString(a), numberKey.MatchString(b); {
	case x && y:
		return compareNumbers(a, b)
	case x:
		return -1
	case y:
		return 1
	}
	return slices.CompareFunc(keyPiece.FindAllString(a, -1), keyPiece.FindAllString(b, -1), func(x, y string) int {
		if numberKey.MatchString(x) && numberKey.MatchString(y) {
			return compareNumbers(x, y)
		}
		return strings.Compare(x, y)
	})
}

func compareNumbers(a, b string) int {
	x, _ := strconv.ParseFloat(a, 64)
	y, _ := strconv.ParseFloat(b, 64)
	return cmp.Compare(x, y)
}

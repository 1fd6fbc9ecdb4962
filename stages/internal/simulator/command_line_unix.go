//go:build unix

package simulator

import (
	"regexp"
	"slices"
	"strings"
)

var plainWord = regexp.MustCompile(`^[\w./+,:@%-]+$`)

// String is the command as a line for a POSIX shell.
func (c Command) String() string {
	quote := func(word string) string {
		if plainWord.MatchString(word) {
			return word
		}
		return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	words := []string{"cd", quote(c.Dir), "&&"}
	if len(c.Env) > 0 {
		words = append(words, "env")
	}
	for _, word := range slices.Concat(c.Env, c.Args) {
		words = append(words, quote(word))
	}
	if c.Stdin != "" {
		words = append(words, "<", c.Stdin)
	}
	return strings.Join(words, " ")
}

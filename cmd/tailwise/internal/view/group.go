package view

import (
	"regexp"

	"github.com/tailwise-uq/tailwise/engine"
)

// GroupBy gathers the items that have the same key, in order of first appearance.
func GroupBy[T any, K comparable](items []T, key func(T) K) (groups [][]T) {
	place := map[K]int{}
	for _, item := range items {
		k := key(item)
		if _, known := place[k]; !known {
			place[k], groups = len(groups), append(groups, nil)
		}
		groups[place[k]] = append(groups[place[k]], item)
	}
	return groups
}

// A Message is something said of one replicate of one stage.
type Message struct {
	engine.Outcome
	Text string
	// nth counts the earlier messages of this outcome that differ only in numbers.
	nth int
}

// numbers matches those in a message that are not part of a name.
var numbers = regexp.MustCompile(`-?\b\d[\d,]*(\.\d+)?(e[-+]?\d+)?\b`)

// Gather collects what say says of each outcome, and groups the messages that have one
// topic and differ only in numbers: the same trouble comes with other counts and
// points in each replicate. Two messages of one outcome always stay apart.
func Gather(outcomes []engine.Outcome, say func(engine.Outcome) []string, topic func(Message) string) [][]Message {
	blanked := func(text string) string { return numbers.ReplaceAllString(text, "#") }
	var all []Message
	for _, o := range outcomes {
		said := map[string]int{}
		for _, text := range say(o) {
			all = append(all, Message{o, text, said[blanked(text)]})
			said[blanked(text)]++
		}
	}
	return GroupBy(all, func(m Message) [3]any { return [3]any{topic(m), blanked(m.Text), m.nth} })
}

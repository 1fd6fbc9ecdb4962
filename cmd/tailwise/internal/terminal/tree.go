package terminal

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/stages"
)

// mostItems bounds the items written of one list; JSON has them all.
const mostItems = 20

// tree writes a result of any shape.
func (s *Screen) tree(indent int, r stages.Result) {
	switch text, ok := inline(r); {
	case ok:
		s.indented(indent, text)
	case len(r.Keys()) > 0:
		s.fields(indent, r, r.Keys())
	default:
		s.list(indent, r.Items())
	}
}

// fields writes the given keys of an object: as a table if they are records of
// one shape, else one under another.
func (s *Screen) fields(indent int, r stages.Result, keys []string) {
	values := make([]stages.Result, len(keys))
	for i, key := range keys {
		values[i] = r.Get(key)
	}
	if t := records(keys, values, width-indent); t != nil {
		s.table(indent, t)
		return
	}
	for i, key := range keys {
		label := spaces(indent) + key + ":"
		if text, ok := inline(values[i]); ok {
			s.flow(span{faint, label + " "}, text, indent+2)
			continue
		}
		s.line(span{faint, label})
		s.tree(indent+2, values[i])
	}
}

func (s *Screen) list(indent int, items []stages.Result) {
	shown := items[:min(len(items), mostItems)]
	labels := make([]string, len(shown))
	for i := range shown {
		labels[i] = strconv.Itoa(i + 1)
	}
	if t := records(labels, shown, width-indent); t != nil {
		s.table(indent, t)
	} else {
		for i, item := range shown {
			s.line(span{faint, spaces(indent) + labels[i] + ":"})
			s.tree(indent+2, item)
		}
	}
	if rest := len(items) - len(shown); rest > 0 {
		s.line(span{faint, spaces(indent) + more(rest)})
	}
}

func more(n int) string { return "and " + view.Thousands(n) + " more (see --json)" }

// records tabulates objects that have the same keys and simple values, or
// returns nil if they do not, or would not fit in room.
func records(labels []string, objects []stages.Result, room int) *table {
	if len(objects) < 2 || len(objects[0].Keys()) == 0 {
		return nil
	}
	keys := objects[0].Keys()
	t := &table{header: append([]string{""}, keys...)}
	for i, object := range objects {
		if !slices.Equal(object.Keys(), keys) {
			return nil
		}
		row := []string{labels[i]}
		for _, key := range keys {
			text, ok := inline(object.Get(key))
			if !ok {
				return nil
			}
			row = append(row, strings.ReplaceAll(text, noBreakSpace, " "))
		}
		t.add(row...)
	}
	if _, all := t.widths(); all > room {
		return nil
	}
	return t
}

// inline puts a scalar, or a list or object of scalars, into running text.
func inline(r stages.Result) (string, bool) {
	if text, ok := scalar(r); ok {
		return text, true
	}
	var phrases []string
	keys, items := r.Keys(), r.Items()
	for i, item := range items {
		text, ok := scalar(item)
		if !ok {
			return "", false
		}
		if keys != nil {
			text = keys[i] + " " + text
		}
		phrases = append(phrases, text)
	}
	if len(phrases) > mostItems {
		phrases = append(phrases[:mostItems], more(len(phrases)-mostItems))
	}
	return commas(phrases...), true
}

func scalar(r stages.Result) (string, bool) {
	if v, ok := r.Float(); ok {
		return view.General(v), true
	}
	if text, ok := r.Text(); ok {
		return text, true
	}
	if r.IsNull() {
		return view.Undefined, true
	}
	return "none", len(r.Items()) == 0
}

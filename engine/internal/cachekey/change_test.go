package cachekey

import (
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/store"
)

func TestDescribeChange(t *testing.T) {
	// A key is written "label=value", or "label=hash@address" for an upstream line.
	parse := func(text string) (k Text) {
		for field := range strings.FieldsSeq(text) {
			label, value, _ := strings.Cut(field, "=")
			value, address, upstream := strings.Cut(value, "@")
			k.Lines = append(k.Lines, store.Line{Label: label, Value: value})
			if upstream {
				k.Sources = append(k.Sources, store.Line{Label: label, Value: address})
			}
		}
		return k
	}
	for _, c := range [][3]string{
		{"from=1@e.a degree=3", "from=2@e.a degree=4", "degree: 3 -> 4, e.a changed"},
		{"from=1@e.a", "from=2@e.b", "from: e.a -> e.b"},
		{"from=1@e.a", "from=1@e.renamed", ""},
		{"from=1@e.a", "from=@e.a", ""},
		{"from=1@e.a over=1@e.a", "from=2@e.a over=2@e.a", "e.a changed"},
		{"y=1", "y=" + strings.Repeat("x", 50), "y changed"},
		{"input.j=1", "input.k=1", "input.k added, input.j removed"},
		{"", "a=1 b=1 c=1 d=1 e=1", "a added, b added, c added, and 2 more"},
	} {
		if got := Describe(parse(c[0]), parse(c[1])); got != c[2] {
			t.Errorf("%q to %q: got %q, want %q", c[0], c[1], got, c[2])
		}
	}
}

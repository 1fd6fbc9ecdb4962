package diagram

import (
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/engine"
)

func TestTextStaysText(t *testing.T) {
	nodes := []Node{{Address: "a\"]<b>\\N&`#\n", Status: engine.Cached}}
	for got, want := range map[string]string{
		Mermaid(nodes): `n0["a#34;#93;#60;b#62;#92;N#38;#96;#35;#65533;<br>cached"]`,
		DOT(nodes):     `label="a\"]<b>\\N&amp;` + "`#\uFFFD" + `\ncached"`,
	} {
		if !strings.Contains(got, want) {
			t.Errorf("%s lacks %s", got, want)
		}
	}
}

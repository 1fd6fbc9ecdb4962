package cmdexe

import (
	"strings"
	"testing"
)

func TestBatchLineQuotesOrRefuses(t *testing.T) {
	line, err := BatchLine([]string{`.\run.bat`, "-1.5e+3", "", "a b", "a&b", "x=1", "1,5", "^!(|)", `C:\out\`})
	if want := `.\run.bat -1.5e+3 "" "a b" "a&b" "x=1" "1,5" "^!(|)" C:\out\`; err != nil || line != want {
		t.Errorf("got %s, %v; want %s", line, err, want)
	}
	for _, word := range []string{"%PATH%", `a"b`, "a\nb", "a\rb", "a\x1a", `a b\`, strings.Repeat("x", 9000)} {
		if line, err := BatchLine([]string{"run.bat", word}); err == nil {
			t.Errorf("%q passed as %s", word, line)
		}
	}
}

func TestLineEscapesForThePromptAndTheProgram(t *testing.T) {
	for word, want := range map[string]string{
		`C:\a\b.hcl`: `C:\a\b.hcl`, "": `""`, "a&b c": `"a&b c"`, `a b\`: `"a b\\"`,
		`a\"&`: `^"a\\\^"^&^"`, "%PATH%": `^"^%PATH^%^"`,
	} {
		if got := Line(word); got != want {
			t.Errorf("%q: got %s, want %s", word, got, want)
		}
	}
}

package hclspec

import (
	"bytes"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func TestFormatKeepsTheForm(t *testing.T) {
	const before, after = "a {\nb=\"é\"\n long  = <<E\n  x  =1\nE\n}", "a {\n  b    = \"é\"\n  long = <<E\n  x  =1\nE\n}"
	wide := func(order unicode.Endianness, bom unicode.BOMPolicy) func(string) string {
		return func(text string) string {
			text, _ = unicode.UTF16(order, bom).NewEncoder().String(strings.ReplaceAll(text, "\n", "\r\n"))
			return text
		}
	}
	for name, form := range map[string]func(string) string{
		"bom":      func(text string) string { return "\uFEFF" + text },
		"mixed":    func(text string) string { return strings.Replace(text, "\n", "\r\n", 2) },
		"cr":       func(text string) string { return strings.ReplaceAll(text, "\n", "\r") },
		"utf-16le": wide(unicode.LittleEndian, unicode.UseBOM),
		"utf-16be": wide(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		if got, err := formatSource("a.hcl", []byte(form(before))); err != nil || !bytes.Equal(got, []byte(form(after))) {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestRecordedVariablesStandInForDefaults(t *testing.T) {
	const text = `
variable "same" { default = 1 / 4 }
variable "set" { default = ["a"] }
variable "retyped" { default = true }
variable "bare" {}
`
	recorded := map[string]string{"same": "0.25", "set": `["b", "c"]`, "retyped": "3", "bare": `"7"`, "gone": "1"}
	study, err := Parse("a.hcl", []byte(text), Options{Recorded: recorded})
	if err != nil {
		t.Fatal(err)
	}
	if v := study.Variables; v["same"] != "0.25" || v["set"] != `["b", "c"]` || v["retyped"] != "true" || v["bare"] != `"7"` {
		t.Errorf("got %v", v)
	}
}

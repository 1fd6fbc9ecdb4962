package simulator

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func TestFailureHasTheLinesThatExplainIt(t *testing.T) {
	const steps = "yes 'iteration, residual error = 1.2e-05, 0 failed' | head -n 500; "
	for _, keep := range []int{minKeep, defaultKeep} {
		spec := shell(t, steps+`printf ' *ERROR in e_c3d: nonpositive jacobian\n        in element 7\n'; `+steps+
			`printf '\033[31mJob\033[0m \033]0;title\007done\r\n'`)
		spec.Keep = keep
		p, records := run(t, spec)
		_, failure := p.Read(records[0])
		got := failure.Printed
		if fmt.Sprint(got.Errors) != "[ *ERROR in e_c3d: nonpositive jacobian         in element 7]" ||
			len(got.Stdout) != endLines || got.Stdout[endLines-1] != `Job \x1b]0;title\adone` || got.Stderr != nil {
			t.Errorf("with keep = %d: %q", keep, got)
		}
	}
}

func TestUTF16TemplateIsRefused(t *testing.T) {
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		for _, mark := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
			for _, text := range []string{"load ${a}\r\n", "荷重荷重荷重荷重荷重${a}", "no inputs here"} {
				spec := shell(t, "")
				write(t, spec.Dir, "deck.tpl", must(unicode.UTF16(order, mark).NewEncoder().String(text)))
				spec.Templates = map[string]string{"deck": "deck.tpl"}
				if _, err := Load(spec); err == nil || !strings.Contains(err.Error(), "deck.tpl line 1: The file is in UTF-16") {
					t.Errorf("%q: %v", text, err)
				}
			}
		}
	}
	if isUTF16("a\x00b\x00c\x00d\x00e\x00 ${a}") || isUTF16("Gr\xf6\xdfe") {
		t.Error("other bytes are taken for UTF-16")
	}
}

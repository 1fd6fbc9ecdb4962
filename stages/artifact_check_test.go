package stages

import (
	"regexp"
	"slices"
	"testing"
)

// TestNonsenseArtifacts replaces values and names in the structure of every kind
// of artifact. Whatever Decode lets through must be safe to show.
func TestNonsenseArtifacts(t *testing.T) {
	s, all := variants(t)
	token := regexp.MustCompile(`\[[^\[\]]*\]|\{[^{}]*\}|"\w+"|-?\d[\d.e-]*`)
	refused := 0
	for _, v := range all {
		parts, err := s.run(s.stage(v.kind, v.base)).Encode()
		if err != nil {
			t.Fatal(err)
		}
		places := token.FindAllIndex(parts[1], -1)
		for i := 0; i < len(places); i += 1 + len(places)/25 {
			for _, nonsense := range []string{`null`, `[]`, `[null]`, `[0]`, `{}`, `-1`, `99`, `"x"`} {
				changed := slices.Clone(parts)
				changed[1] = slices.Concat(parts[1][:places[i][0]], []byte(nonsense), parts[1][places[i][1]:])
				a, err := Decode(changed)
				if err != nil {
					refused++
					continue
				}
				a.Details()
				names, columns := a.Table()
				for j, name := range names {
					if a.Labels(name); len(columns[j]) != len(columns[0]) {
						t.Fatalf("%s gives a ragged table", changed[1])
					}
				}
			}
		}
	}
	if refused == 0 {
		t.Error("nothing was refused")
	}
}

func TestDecodeRefusesWrongParts(t *testing.T) {
	s := unitStudy(t, "a", "b")
	parts, err := s.run(s.stage("sample", with{"n": 3})).Encode()
	if err != nil {
		t.Fatal(err)
	}
	for name, wrong := range map[string][][]byte{
		"missing column": parts[:3],
		"extra column":   append(parts[:4:4], parts[3]),
		"short column":   {parts[0], parts[1], parts[2], parts[3][:8]},
		"newer format":   {[]byte(`{"format":2}`), parts[1], parts[2], parts[3]},
	} {
		if _, err := Decode(wrong); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

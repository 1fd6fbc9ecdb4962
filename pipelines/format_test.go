package pipelines

import (
	"bytes"
	"path/filepath"
	"testing"

	"github.com/tailwise-uq/tailwise/hclspec"
)

func TestExamplesAreFormatted(t *testing.T) {
	paths, _ := filepath.Glob("*.hcl")
	if len(paths) == 0 {
		t.Fatal("found no examples")
	}
	for _, path := range paths {
		if src, formatted, err := hclspec.FormatFile(path); err != nil || !bytes.Equal(src, formatted) {
			t.Errorf("%s needs `tailwise fmt` (%v)", path, err)
		}
	}
}

package engine

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/tailwise-uq/tailwise/"

// layers lists the packages from the top down, each by its path or by a folder of
// packages. One may import only those in later rows.
var layers = [][]string{
	{"cmd/tailwise"},
	{"cmd/tailwise/internal/cli"},
	{"cmd/tailwise/internal/terminal", "cmd/tailwise/internal/report", "cmd/tailwise/internal/diagram", "cmd/tailwise/internal/starter"},
	{"cmd/tailwise/internal/view", "cmd/tailwise/internal/figure", "pipelines"},
	{"engine"},
	{"engine/internal/"},
	{"hclspec", "store"},
	{"stages"},
	{"stages/internal/kinds/extremum"},
	{"stages/internal/kinds/"},
	{"stages/internal/stage"},
	{"stages/internal/surrogate", "stages/internal/dispatch"},
	{"stages/internal/executor", "stages/result"},
	{"stages/internal/"},
	{"internal/cmdexe", "internal/remove"},
}

// mayMix has the folders whose packages may import each other.
var mayMix = []string{"engine/internal/", "stages/internal/"}

// forbidden has the imports that the layers would allow, and the design does not.
var forbidden = map[string]string{
	"store":                    "stages",
	"pipelines":                "",
	"stages/internal/dispatch": "stages/internal/slurm",
}

// onlyImporter has the libraries that one folder keeps to itself.
var onlyImporter = map[string]string{
	"database/sql":                "store",
	"github.com/mattn/go-sqlite3": "store",
	"github.com/hashicorp/hcl":    "hclspec",
	"github.com/zclconf/go-cty":   "hclspec",
}

// layerOf returns the first entry of layers that covers a package, and its row.
func layerOf(pkg string) (entry string, row int) {
	for row, entries := range layers {
		for _, entry := range entries {
			if pkg == entry || strings.HasSuffix(entry, "/") && strings.HasPrefix(pkg, entry) {
				return entry, row
			}
		}
	}
	return "", -1
}

func mayImport(pkg, imported string) bool {
	if prefix, ok := forbidden[pkg]; ok && strings.HasPrefix(imported, prefix) {
		return false
	}
	own, row := layerOf(pkg)
	other, otherRow := layerOf(imported)
	return row < otherRow || own == other && slices.Contains(mayMix, own)
}

func TestImportsFollowTheArchitecture(t *testing.T) {
	checked := 0
	check(t, fs.WalkDir(os.DirFS(".."), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (entry.Name()[0] == '.' || entry.Name() == "testdata"):
			return fs.SkipDir
		case strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go"):
			checked++
			checkImports(t, name)
		}
		return nil
	}))
	if checked == 0 {
		t.Error("found no Go file")
	}
}

func checkImports(t *testing.T, name string) {
	file, err := parser.ParseFile(token.NewFileSet(), path.Join("..", name), nil, parser.ImportsOnly)
	check(t, err)
	pkg := path.Dir(name)
	if _, row := layerOf(pkg); row < 0 {
		t.Errorf("%s is in no folder of docs/internals/architecture.md", name)
	}
	for _, spec := range file.Imports {
		imported := strings.Trim(spec.Path.Value, `"`)
		if ours, ok := strings.CutPrefix(imported, module); ok && !mayImport(pkg, ours) {
			t.Errorf("%s may not import %s", name, ours)
		}
		for library, importer := range onlyImporter {
			if strings.HasPrefix(imported, library) && pkg != importer {
				t.Errorf("%s imports %s, which is for %s alone", name, imported, importer)
			}
		}
	}
}

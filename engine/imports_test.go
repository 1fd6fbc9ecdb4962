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

// mayImport has the folders that hold Go code, and the others that each may use.
var mayImport = map[string][]string{
	"store":           nil,
	"stages/internal": nil,
	"stages":          {"stages/internal"},
	"hclspec":         {"stages"},
	"engine":          {"stages", "store", "hclspec"},
	"pipelines":       nil,
	"cmd":             {"stages", "store", "hclspec", "engine", "pipelines"},
}

// onlyImporter has the libraries that one folder keeps to itself.
var onlyImporter = map[string]string{
	"database/sql":                "store",
	"github.com/mattn/go-sqlite3": "store",
	"github.com/hashicorp/hcl":    "hclspec",
	"github.com/zclconf/go-cty":   "hclspec",
}

func layerOf(name string) string {
	if strings.HasPrefix(name, "stages/internal/") {
		return "stages/internal"
	}
	top, _, _ := strings.Cut(name, "/")
	return top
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
	layer := layerOf(name)
	allowed, known := mayImport[layer]
	if !known {
		t.Errorf("%s is in no folder of docs/architecture.md", name)
	}
	for _, spec := range file.Imports {
		imported := strings.Trim(spec.Path.Value, `"`)
		if ours, ok := strings.CutPrefix(imported, module); ok && layerOf(ours) != layer && !slices.Contains(allowed, layerOf(ours)) {
			t.Errorf("%s may not import %s", name, ours)
		}
		for library, importer := range onlyImporter {
			if strings.HasPrefix(imported, library) && layer != importer {
				t.Errorf("%s imports %s, which is for %s alone", name, imported, importer)
			}
		}
	}
}

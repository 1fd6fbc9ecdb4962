package strictmath

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// strictFiles are those of stages/internal whose arithmetic reaches sample points or run keys.
var strictFiles = []string{
	"strictmath/*", "random/*", "design/*", "dist/*", "law/*", "formula/*", "series/*", "orthopoly/*",
	"density/correlate", "density/hermite", "density/pearson", "density/spearman",
	"dataset/layout", "dataset/morris", "acquire/acquire",
}

// exact are the names in package math that mean the same on every processor.
var exact = regexp.MustCompile(`^(Abs|Ceil|Copysign|FMA|Float64(from)?bits|Floor|Frexp|Inf|IsInf|IsNaN|Ldexp|Max\w*|Min\w*|Mod|Modf|NaN|` +
	`Nextafter|Round\w*|Signbit|Sqrt\w*|Trunc|E|Pi|Ln2|Ln10|Log2E|Smallest\w*)$`)

// strictSources returns the lines of each strict file, by its path from this package.
func strictSources(t *testing.T) map[string][]string {
	sources := map[string][]string{}
	for _, pattern := range strictFiles {
		paths, _ := filepath.Glob("../" + pattern + ".go")
		if paths == nil {
			t.Fatalf("no file matches %s", pattern)
		}
		for _, path := range paths {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			if !strings.HasSuffix(path, "_test.go") {
				sources[filepath.ToSlash(path)] = strings.Split(string(text), "\n")
			}
		}
	}
	return sources
}

func TestStrictFilesCallNoLibraryThatVaries(t *testing.T) {
	for path, lines := range strictSources(t) {
		positions := token.NewFileSet()
		file, err := parser.ParseFile(positions, path, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, spec := range file.Imports {
			if strings.Contains(spec.Path.Value, "gonum.org") {
				t.Errorf("%s imports %s, whose bits depend on the processor", path, spec.Path.Value)
			}
		}
		for node := range ast.Preorder(file) {
			if name, ok := node.(*ast.SelectorExpr); ok && !exact.MatchString(name.Sel.Name) {
				at := positions.Position(name.Pos())
				if pkg, ok := name.X.(*ast.Ident); ok && pkg.Name == "math" && !strings.HasSuffix(lines[at.Line-1], "//strictmath:exact") {
					t.Errorf("%s: use strictmath.%s, since the bits of math's depend on the processor", at, name.Sel.Name)
				}
			}
		}
	}
}

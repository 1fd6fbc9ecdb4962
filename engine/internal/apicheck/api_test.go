// Package apicheck holds the module's Go API to what its releases exported.
// testdata/README.md describes the listings.
package apicheck

import (
	"encoding/json"
	"flag"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const module = "github.com/tailwise-uq/tailwise/"

var release = flag.String("release", "", "write today's API to testdata/`NAME`.txt")

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestReleasedAPIIsKept(t *testing.T) {
	today := newAPI(publicPackages(t))
	if *release != "" {
		file, err := os.OpenFile(filepath.Join("testdata", *release+".txt"), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		check(t, err)
		_, err = file.WriteString(today.listing())
		check(t, err)
		check(t, file.Close())
	}
	listings, err := filepath.Glob("testdata/*.txt")
	check(t, err)
	if len(listings) == 0 {
		t.Fatal("testdata has no listing")
	}
	for _, name := range listings {
		listing, err := os.ReadFile(name)
		check(t, err)
		for _, broken := range today.breaks(string(listing)) {
			t.Errorf("%s: %s", name, broken)
		}
	}
}

type listedPackage struct {
	ImportPath, Name, Dir, Export string
	GoFiles                       []string
}

func goList(t *testing.T, args ...string) (packages []listedPackage) {
	cmd := exec.Command("go", append([]string{"list", "-json=ImportPath,Name,Dir,Export,GoFiles"}, args...)...)
	cmd.Dir, cmd.Stderr = "../../..", os.Stderr
	out, err := cmd.Output()
	check(t, err)
	for decoder := json.NewDecoder(strings.NewReader(string(out))); decoder.More(); {
		var p listedPackage
		check(t, decoder.Decode(&p))
		packages = append(packages, p)
	}
	return packages
}

// publicPackages returns the packages that another module can import, as the compiler sees them.
func publicPackages(t *testing.T) (public []*types.Package) {
	var paths []string
	for _, p := range goList(t, "./...") {
		if p.Name != "main" && len(p.GoFiles) > 0 && !strings.Contains(p.ImportPath+"/", "/internal/") {
			paths = append(paths, p.ImportPath)
		}
	}
	exportData := map[string]string{}
	for _, p := range goList(t, append([]string{"-export", "-deps"}, paths...)...) {
		exportData[p.ImportPath] = p.Export
		if strings.HasPrefix(p.ImportPath, module) {
			// go test reuses a result until something that the test opened changes.
			_, err := os.ReadDir(p.Dir)
			check(t, err)
		}
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(exportData[path])
	})
	for _, path := range paths {
		p, err := compiled.Import(path)
		check(t, err)
		public = append(public, p)
	}
	return public
}

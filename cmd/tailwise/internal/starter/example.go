package starter

import (
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/pipelines"
)

// A File is a text and where it is to be written.
type File struct{ Path, Text string }

// ExampleNames lists the embedded studies, in order.
func ExampleNames() (names []string) {
	for _, file := range embedded() {
		if name, ok := strings.CutSuffix(file.Path, ".hcl"); ok {
			names = append(names, name)
		}
	}
	return names
}

// Example returns an embedded study, to be saved at path, and then the scripts
// and templates that it names, to be saved beside it.
func Example(name, path string) ([]File, error) {
	all := embedded()
	i := slices.IndexFunc(all, func(f File) bool { return f.Path == name+".hcl" })
	if i < 0 {
		return nil, fmt.Errorf("There is no example %q. Choose one of %s.", name, strings.Join(ExampleNames(), ", "))
	}
	files := []File{{path, all[i].Text}}
	for _, file := range all {
		if strings.Contains(all[i].Text, strconv.Quote(file.Path)) {
			files = append(files, File{filepath.Join(filepath.Dir(path), file.Path), file.Text})
		}
	}
	return files, nil
}

// embedded ignores errors, since reading what the binary holds cannot fail.
func embedded() (files []File) {
	entries, _ := fs.ReadDir(pipelines.Files, ".")
	for _, entry := range entries {
		text, _ := fs.ReadFile(pipelines.Files, entry.Name())
		files = append(files, File{entry.Name(), string(text)})
	}
	return files
}

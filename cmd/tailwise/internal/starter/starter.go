// Package starter writes the studies that tailwise init begins with.
package starter

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/tailwise-uq/tailwise/pipelines"
	"github.com/tailwise-uq/tailwise/stages"
)

// A Source is a file to start from, and how to read it if it holds data.
type Source struct {
	Path string
	// Beside are more files of the same runs, with more columns.
	Beside []string
	stages.ColumnChoices
	// Columns and Missing are the table's attributes. An item of Columns may be several names with commas between.
	Columns, Missing                           []string
	Sheet, Range, Delimiter, Decimal, Encoding string
	HeaderRow, LastRow                         int
}

// A Study is the text of one, and what to tell of the choices made for it.
type Study struct {
	Text  string
	Roles []stages.ColumnRole
	// Doubts are the choices that are guesses.
	Notes, Doubts []string
}

// Default returns a study of a small formula.
func Default() string {
	return `# The sag of a cantilever. Put your own inputs and model in its place.

input "load" {
  distribution = lognormal(9, 0.2)
  unit         = "N"
}

input "length" {
  distribution = uniform(1.8, 2.2)
  unit         = "m"
}

input "depth" {
  distribution = uniform(0.09, 0.12)
  unit         = "m"
}

model "beam" {
  let {
    inertia = 0.05 * pow(depth, 3) / 12
  }
  output "sag" {
    value = load * pow(length, 3) / (3 * 2.1e11 * inertia)
    unit  = "m"
  }
}
` + modelStudy("beam", "sag", 200)
}

// From returns a study, to be saved in folder, for a data file or a SALib
// parameter file.
func From(source Source, folder string) (Study, error) {
	if parameters := parseSALib(smallFile(source.Path)); parameters != nil && !source.namesColumns() {
		text, notes, err := fromSALib(source, parameters)
		return Study{Text: text, Notes: notes}, err
	}
	if list := readInputList(source); list != nil && !source.namesColumns() {
		text, notes, err := list.study(source.Path)
		return Study{Text: text, Notes: notes}, err
	}
	return fromData(source, folder)
}

// smallFile returns "" for a file that cannot be a list of parameters. Reading it
// as data then reports whatever is wrong with it.
func smallFile(path string) string {
	const limit = 1 << 20
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > limit {
		return ""
	}
	data, _ := os.ReadFile(path)
	data, _, _ = transform.Bytes(unicode.BOMOverride(unicode.UTF8.NewDecoder()), data)
	return string(data)
}

// modelStudy returns the block that studies the output of a model block.
func modelStudy(model, output string, budget int) string {
	return "\n# Which inputs drive the output overall, and which its lowest and highest 5%?\n" +
		"# The budget is the most model runs to spend; a larger one reuses them." +
		block("extremum "+quote(output), setting{"model", "model." + model}, setting{"budget", fmt.Sprint(budget)})
}

// tableStudy returns a block for each output of a table, named after it.
func tableStudy(table string, outputs []string) string {
	text := "\n# Which inputs drive an output overall, and which its lowest and highest 5%?"
	taken := map[string]bool{}
	for _, output := range outputs {
		text += block("extremum "+quote(identifier(output, "output_", taken)), setting{"from", table}, setting{"output", quote(output)})
	}
	return text
}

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

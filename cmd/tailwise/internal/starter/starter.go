// Package starter writes the studies that tailwise init begins with.
package starter

import (
	"os"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// A Source is a file to start from, and how to read it if it holds data.
type Source struct {
	Path                                string
	Outputs                             []string
	Sheet, Delimiter, Decimal, Encoding string
	HeaderRow, LastRow                  int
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
// parameter file, and sentences on the choices made.
func From(source Source, folder string) (text string, notes []string, err error) {
	if parameters := parseSALib(smallFile(source.Path)); parameters != nil {
		return fromSALib(source, parameters)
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

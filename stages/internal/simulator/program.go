package simulator

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/tailwise-uq/tailwise/stages/internal/series"
)

// A Program is a checked Spec, with its files as they were when it was loaded.
// It is safe for concurrent use.
type Program struct {
	manifest   manifest
	readers    []reader
	identity   []Line
	digest     string
	sources    []Source
	untracked  []string
	blindSpots []string
	// byName lists the places of the inputs in the order of their names.
	byName []int
	system func() *watchList
	// inPlace watches the files of the study that runs use where they lie.
	inPlace func() *watchList
	// variants holds the results of Needing, which all share it.
	variants *sync.Map
}

// A manifest describes a program, and is saved in its kit. Only Watched depends
// on where the study lies.
type manifest struct {
	Format    int
	Spec      Spec
	Command   []template
	Env       map[string]template
	Templates map[string]template
	Files     []file
	// Found names those of Files that only a search path leads to. InPlace has the files that one leads to
	// in the study's own folder, which are not copied. Watched has all that runs use there.
	Found   []string     `json:",omitempty"`
	InPlace []file       `json:",omitempty"`
	Watched []SystemFile `json:",omitempty"`
	// Optional names the outputs that a good run may lack.
	Optional []string `json:",omitempty"`
}

// A Line is one labelled fact. Neither part holds a line break.
type Line struct{ Label, Value string }

func newProgram(r manifest, readers []reader) *Program {
	p := &Program{manifest: r, readers: readers, identity: r.identity(), variants: new(sync.Map)}
	sum := sha256.New()
	for _, line := range p.identity {
		fmt.Fprintf(sum, "%s\t%s\n", line.Label, line.Value)
	}
	p.digest = hex.EncodeToString(sum.Sum(nil))
	for _, name := range slices.Sorted(slices.Values(r.Spec.Inputs)) {
		p.byName = append(p.byName, slices.Index(r.Spec.Inputs, name))
	}
	p.system = sync.OnceValue(func() *watchList { return newWatchList(p.findSystem()) })
	p.inPlace = sync.OnceValue(func() *watchList { return newWatchList(r.Watched) })
	return p
}

func (r *manifest) identity() []Line {
	var words []string
	for _, argument := range r.Command {
		words = append(words, strconv.Quote(argument.String()))
	}
	lines := []Line{{"command", strings.Join(words, " ")}}
	if r.Spec.Python != "" {
		lines = r.Spec.pythonIdentity()
	}
	for _, f := range slices.SortedFunc(slices.Values(slices.Concat(r.Files, r.InPlace)), func(a, b file) int { return strings.Compare(a.Name, b.Name) }) {
		value := f.Hash
		if f.Executable {
			value += " executable"
		}
		lines = append(lines, Line{"file." + label(f.Name), value})
	}
	for _, name := range slices.Sorted(maps.Keys(r.Templates)) {
		lines = append(lines, Line{"template." + label(name), hashOf([]byte(r.Templates[name].String()))})
	}
	for _, name := range slices.Sorted(maps.Keys(r.Env)) {
		lines = append(lines, Line{"env." + label(name), strconv.Quote(r.Env[name].String())})
	}
	if r.Spec.Version != "" {
		lines = append(lines, Line{"version", strconv.Quote(r.Spec.Version)})
	}
	// Both protocols let a program go by position, so the order can change a result.
	inputs := Line{"inputs", strings.Join(r.Spec.Inputs, ",")}
	switch {
	case r.Spec.UMBridge != nil:
		lines = append(r.Spec.umbridgeIdentity(), lines[1:]...) // in place of the command
	case r.Spec.dakota():
		lines = append(lines, Line{"protocol", r.Spec.Protocol}, inputs, Line{"outputs", strings.Join(r.Spec.outputNames(), ",")})
	case r.Spec.Batch > 0:
		lines = append(lines, Line{"protocol", "csv"}, inputs)
	}
	return lines
}

// label escapes what would break a line.
func label(name string) string {
	quoted := strconv.Quote(name)
	return quoted[1 : len(quoted)-1]
}

func hashOf(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}

func (s *Spec) outputNames() []string {
	names := make([]string, len(s.Outputs))
	for i, o := range s.Outputs {
		names[i] = o.Name
	}
	return names
}

// Identity returns all that a run depends on, besides its point. Labels are
// unique: "command", "python", "python.integers", "interpreter", "file.NAME", "template.NAME", "env.NAME", "version",
// "umbridge.url", "umbridge.name", "umbridge.config", "protocol", "inputs" and "outputs".
func (p *Program) Identity() []Line { return slices.Clone(p.identity) }

// Digest is the SHA-256 of Identity, in hex.
func (p *Program) Digest() string { return p.digest }

// Key names the run at a point: the SHA-256, in hex, of Digest and of the
// inputs' names and bits or, for labels, text.
func (p *Program) Key(point []float64) string {
	text := []byte(p.digest)
	for _, i := range p.byName {
		text = fmt.Appendf(text, "\n%s\t%s", p.manifest.Spec.Inputs[i], p.value(i, point).key())
	}
	return hashOf(text)
}

// Readers returns a line "output.NAME" on how each output is read, by name.
func (p *Program) Readers() []Line {
	lines := make([]Line, len(p.readers))
	for i, r := range p.readers {
		lines[i] = Line{"output." + r.Name, r.String()}
	}
	slices.SortFunc(lines, func(a, b Line) int { return strings.Compare(a.Label, b.Label) })
	return lines
}

// Inputs returns the names of a point's values, in file order.
func (p *Program) Inputs() []string { return slices.Clone(p.manifest.Spec.Inputs) }

// Columns names the values that Read gives: the outputs in file order, with a name for each step of a series.
func (p *Program) Columns() (names []string) {
	for _, r := range p.readers {
		if r.Series != nil {
			names = append(names, series.Columns(*r.Series)...)
		} else {
			names = append(names, r.Name)
		}
	}
	return names
}

// Series returns the axes of the outputs that have one.
func (p *Program) Series() (axes []series.Axis) {
	for _, r := range p.readers {
		if r.Series != nil {
			axes = append(axes, *r.Series)
		}
	}
	return axes
}

// Outputs returns their names, in file order.
func (p *Program) Outputs() []string { return p.manifest.Spec.outputNames() }

// Batch is the most points that one process takes, and at least 1.
func (p *Program) Batch() int { return max(1, p.manifest.Spec.Batch) }

// Timeout bounds each attempt, unless it is 0.
func (p *Program) Timeout() time.Duration { return p.manifest.Spec.Timeout }

// Retries is how often Kit.Run tries a failed point again.
func (p *Program) Retries() int { return p.manifest.Spec.Retries }

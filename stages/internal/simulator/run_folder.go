package simulator

import (
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

// A Command is how a run is started.
type Command struct {
	// Dir is the run's folder, as an absolute path.
	Dir  string
	Args []string
	// Env holds NAME=VALUE for what is added to the environment.
	Env []string
	// Stdin is a file in Dir, or "" for empty input.
	Stdin string
	// input, unless nil, is read in place of Stdin, and closed when the process has ended.
	input *os.File
}

// A formatError says that a value does not fit its format. It fails that point alone.
type formatError struct{ error }

// Prepare lays out the run of one point in dir, which must be new or empty, and
// returns the command that would run it.
func (k *Kit) Prepare(dir string, point []float64) (Command, error) {
	if entries, _ := os.ReadDir(dir); len(entries) > 0 {
		return Command{}, fmt.Errorf("%s is not empty; name a new folder", dir)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return Command{}, err
	}
	return k.layOut(dir, [][]float64{point})
}

// layOut fills the empty folder root. The run's own folder lies as far below it
// as the program's files reach up with "..".
func (k *Kit) layOut(root string, points [][]float64) (c Command, err error) {
	if err := k.checkPoints(points); err != nil {
		return c, err
	}
	depth := 0
	for _, f := range k.files {
		depth = max(depth, strings.Count("/"+strings.ReplaceAll(f.Name, "/", "//"), "/../"))
	}
	if c.Dir, err = filepath.Abs(root + strings.Repeat("/_run", depth)); err != nil {
		return c, err
	}
	texts, err := k.fill(&c, points)
	if err != nil {
		return c, formatError{err}
	}
	placed := map[string]bool{}
	for _, f := range slices.Concat(texts, k.files, k.manifest.Spec.workerFiles()) {
		// On Windows a study may name one file in two spellings.
		if onWindows && placed[foldCase(f.Name)] {
			continue
		}
		placed[foldCase(f.Name)] = true
		if err := f.place(c.Dir); err != nil {
			return c, fmt.Errorf("cannot lay out a run's folder: %w", err)
		}
	}
	return c, nil
}

func (k *Kit) checkPoints(points [][]float64) error {
	inputs := k.manifest.Spec.Inputs
	for _, point := range points {
		if len(point) != len(inputs) {
			return fmt.Errorf("a point has %d values for %d inputs", len(point), len(inputs))
		}
		if i := slices.IndexFunc(point, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }); i >= 0 {
			return fmt.Errorf("a point has %s = %v, which no program can be given", inputs[i], point[i])
		}
		for i, name := range inputs {
			if k.manifest.Spec.Labels[name] != nil && k.Label(i, point) == "" {
				return fmt.Errorf("a point has %s = %v, which stands for none of its labels", name, point[i])
			}
		}
	}
	return nil
}

// fill completes a command, and returns the files that depend on the points.
func (k *Kit) fill(c *Command, points [][]float64) (texts []file, err error) {
	r, values := &k.manifest, k.values(points[0])
	fill := func(t template, where string) []byte {
		text, formatErr := t.fill(values, c.Dir)
		if formatErr != nil && err == nil {
			err = fmt.Errorf("in %s, %w", where, formatErr)
		}
		return text
	}
	for _, argument := range r.Command {
		c.Args = append(c.Args, string(fill(argument, "the command")))
	}
	if r.Spec.dakota() {
		// As under Dakota, a driver can call the programs in its folder by name.
		c.Env = append(c.Env, "PATH=."+listSeparator+os.Getenv("PATH"))
		c.nameDakotaFiles()
		texts = append(texts, file{Name: dakotaParams, content: k.paramsFile(points[0])})
	}
	for _, name := range slices.Sorted(maps.Keys(r.Env)) {
		c.Env = append(c.Env, name+"="+string(fill(r.Env[name], "env")))
	}
	for _, name := range slices.Sorted(maps.Keys(r.Templates)) {
		t := r.Templates[name]
		texts = append(texts, file{Name: name, Executable: t.Executable, content: fill(t, name)})
	}
	if r.Spec.Batch > 0 {
		c.Stdin = inputsCSV
		return append(texts, file{Name: inputsCSV, content: k.pointsCSV(points)}), err
	}
	return append(texts, file{Name: inputsJSON, content: k.pointJSON(values)}), err
}

// place writes a copy, since a program could write through a link.
func (f file) place(dir string) error {
	path, mode := filepath.Join(dir, f.Name), os.FileMode(0o666)
	if f.Executable {
		mode = 0o777
		// A child forked meanwhile would hold the file open, and running it would fail with ETXTBSY.
		syscall.ForkLock.RLock()
		defer syscall.ForkLock.RUnlock()
	}
	create := func() (*os.File, error) { return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode) }
	out, err := create()
	if os.IsNotExist(err) && os.MkdirAll(filepath.Dir(path), 0o777) == nil {
		out, err = create()
	}
	if err != nil {
		return err
	}
	err = f.copyTo(out)
	if closing := out.Close(); err == nil {
		err = closing
	}
	return err
}

func (f file) copyTo(out *os.File) error {
	if f.content != nil || f.source == "" {
		_, err := out.Write(f.content)
		return err
	}
	in, err := os.Open(f.source)
	if err != nil {
		return err
	}
	defer func() { _ = in.Close() }()
	_, err = io.Copy(out, in)
	return err
}

package cli

import (
	"bytes"
	"errors"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/hclspec"
)

// formatting is the JSON of fmt.
type formatting struct {
	Format int `json:"format"`
	// Changed holds the files that were rewritten or, with --check, would be.
	Changed []string             `json:"changed"`
	Errors  []hclspec.Diagnostic `json:"errors"`
}

func (a *app) fmtCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "fmt [FILE or FOLDER...]",
		Short: "Give study files the standard layout",
		Long: `Indent and align study files, and print the names of those that changed. A
folder stands for the .hcl files in it, and the default is the current one.

No key changes. A file keeps its encoding, line ends and mode. One with a syntax
error is left alone.`,
		Example: `  tailwise fmt beam.hcl
  tailwise fmt --check studies`,
	}
	check := cmd.Flags().Bool("check", false, "write nothing, and exit 1 if a file would change")
	a.addJSONFlag(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		paths, err := filesToFormat(args)
		if err != nil {
			return err
		}
		return a.formatFiles(paths, *check)
	}
	return cmd
}

func filesToFormat(args []string) (paths []string, err error) {
	if len(args) == 0 {
		args = []string{"."}
	}
	for _, arg := range args {
		if !namesFolder(arg) {
			paths = append(paths, arg)
			continue
		}
		names, err := studiesIn(arg)
		if err != nil {
			return nil, err
		} else if names == nil {
			return nil, wrongStudy("No study file", "The folder "+arg+" holds no .hcl file. Name the files or their folders.")
		}
		for _, name := range names {
			paths = append(paths, filepath.Join(arg, name))
		}
	}
	return paths, nil
}

// formatFiles goes on after a file that fails.
func (a *app) formatFiles(paths []string, check bool) error {
	done, code := formatting{jsonFormat, []string{}, []hclspec.Diagnostic{}}, exitDone
	for _, path := range paths {
		src, formatted, err := hclspec.FormatFile(path)
		changed := err == nil && !bytes.Equal(src, formatted)
		if changed && !check {
			err = rewriteFile(path, formatted)
		}
		if wrong, ok := errors.AsType[*hclspec.Error](err); ok {
			done.Errors, code = append(done.Errors, wrong.Diagnostics...), exitWrongCall
		} else if err != nil {
			done.Errors = append(done.Errors, hclspec.Diagnostic{Summary: "Cannot format the study", Detail: err.Error(), File: path})
		} else if changed {
			done.Changed = append(done.Changed, path)
		}
	}
	if len(done.Errors) > 0 || check && len(done.Changed) > 0 {
		code = max(code, exitFailed)
	}
	if err := a.printFormatting(done); err != nil || code == exitDone {
		return err
	}
	return &exitError{code: code}
}

func (a *app) printFormatting(done formatting) error {
	for _, d := range done.Errors {
		a.stderr.Diagnostic(d)
	}
	if a.json {
		return a.printJSON(done)
	}
	for _, path := range done.Changed {
		a.stdout.Paragraph(path)
	}
	return nil
}

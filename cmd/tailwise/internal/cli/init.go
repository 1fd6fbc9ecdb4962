package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/starter"
	"github.com/tailwise-uq/tailwise/hclspec"
)

func (a *app) initCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "init [NAME.hcl]",
		Short: "Write a study to start from",
		Long: `Write a small study that runs as it is, to study.hcl unless it is named.
With --from, it is made for a file of past runs or a SALib parameter file.
With --example, it is one of the examples, with the files that it needs.
No file is ever overwritten.

The role of each column is worked out from its name and values. --input and
--output each give the whole list instead. A COLUMN may be several, as in a,b
or 'x*'.

The examples are:
  ` + strings.Join(starter.ExampleNames(), "\n  "),
		Example: `  tailwise init beam.hcl
  tailwise init --example flow
  tailwise init --from runs.xlsx --output Lift --output Drag
  tailwise init --from inputs.csv --from results.csv --missing -9999
  tailwise init --from params.txt`,
		Args: cobra.MaximumNArgs(1),
	}
	var source starter.Source
	flags := cmd.Flags()
	example := flags.String("example", "", "write the example called `NAME`")
	files := flags.StringArray("from", nil, "a data `FILE` (CSV, text or xlsx) or a SALib\nparameter file; repeat it for files that\nstand side by side")
	flags.StringArrayVar(&source.Outputs, "output", nil, "a `COLUMN` that is an output; may be repeated")
	flags.StringArrayVar(&source.Inputs, "input", nil, "a `COLUMN` that is an input; may be repeated")
	flags.StringArrayVar(&source.Ignored, "ignore", nil, "a `COLUMN` to leave out; may be repeated")
	flags.StringArrayVar(&source.Columns, "columns", nil, "the `NAMES` of all columns, as in a,b,y")
	flags.StringArrayVar(&source.Missing, "missing", nil, "a `MARK` for no value, such as -9999 or\nFAILED; may be repeated")
	flags.StringVar(&source.Sheet, "sheet", "", "the `NAME` of the workbook's sheet")
	flags.StringVar(&source.Range, "range", "", "the `CELLS` of the table, as in A1:D41")
	flags.StringVar(&source.Delimiter, "delimiter", "", "the `CHARACTER` between cells")
	flags.StringVar(&source.Decimal, "decimal", "", "the decimal `MARK`, . or ,")
	flags.StringVar(&source.Encoding, "encoding", "", "the `NAME` of the text's encoding")
	flags.IntVar(&source.HeaderRow, "header-row", 0, "the header is in row `N`")
	flags.IntVar(&source.LastRow, "last-row", 0, "the data end in row `N`")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		path := "study.hcl"
		if len(*files) > 0 {
			source.Path, source.Beside = (*files)[0], (*files)[1:]
		}
		switch {
		case flags.Changed("example") && flags.NFlag() > 1:
			return wrongCall("--example takes no other flag. To start from a file of your own, leave it out.")
		case flags.Changed("example"):
			*example = strings.TrimSuffix(*example, ".hcl")
			path = *example + ".hcl"
		case source.Path == "" && flags.NFlag() > 0:
			return wrongCall("These flags say how to read a file. Name it with --from FILE.")
		}
		if len(args) > 0 {
			path = args[0]
		}
		switch filepath.Ext(path) {
		case "":
			path += ".hcl"
		case ".hcl":
		default:
			return wrongCall("A study's name ends in .hcl. To start from a data file, use `tailwise init --from %s`.", path)
		}
		if flags.Changed("example") {
			return a.writeExample(path, *example)
		}
		return a.writeStarter(path, source)
	}
	return cmd
}

func (a *app) writeStarter(path string, source starter.Source) error {
	study := starter.Study{Text: starter.Default()}
	if source.Path != "" {
		var err error
		if study, err = starter.From(source, filepath.Dir(path)); err != nil {
			return &exitError{exitWrongCall, err}
		}
	}
	if _, err := hclspec.Parse(path, []byte(study.Text), hclspec.Options{}); err != nil {
		a.stderr.Paragraph(fmt.Sprintf("%s was not written, as the study made from %s would not run.", path, source.Path))
		return &exitError{exitWrongCall, err}
	}
	if err := writeNew(path, study.Text); errors.Is(err, fs.ErrExist) {
		return wrongCall("%s exists already, and init never overwrites. Give another name, as in `tailwise init other.hcl`.", path)
	} else if err != nil {
		return failure(fmt.Errorf("Cannot write the study: %w", err))
	}
	a.stdout.Paragraph(strings.Join(append([]string{"Wrote " + path + "."}, study.Notes...), " "))
	if study.Roles != nil {
		a.stdout.ColumnRoles(study.Roles)
	}
	for _, doubt := range study.Doubts {
		a.stdout.Paragraph("Check: " + doubt)
	}
	a.stdout.Paragraph("Read it through, then use `tailwise run " + path + "`.")
	return nil
}

// writeExample writes all of an example's files, or none.
func (a *app) writeExample(path, name string) error {
	files, err := starter.Example(name, path)
	if err != nil {
		return &exitError{exitWrongCall, err}
	}
	var written []string
	for _, file := range files {
		if err := writeNew(file.Path, file.Text); err != nil {
			for _, path := range written {
				err = errors.Join(err, os.Remove(path))
			}
			if errors.Is(err, fs.ErrExist) {
				return wrongCall("%s exists already, and init never overwrites. Use another folder, as in `tailwise init --example %s other/%[2]s.hcl`.", file.Path, name)
			}
			return failure(fmt.Errorf("Cannot write the example: %w", err))
		}
		written = append(written, file.Path)
	}
	a.stdout.Paragraph("Wrote " + strings.Join(written, " and ") + ".")
	a.stdout.Paragraph("Read it through, then use `tailwise run " + path + "`.")
	return nil
}

func writeNew(path, text string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.WriteString(text)
	if err = errors.Join(err, file.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}

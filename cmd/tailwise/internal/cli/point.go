package cli

import (
	"regexp"
	"runtime"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/internal/cmdexe"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

func (a *app) pointCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "point [STUDY.hcl] ADDRESS ROW",
		Short: "Print one run of a program, or lay it out to run by hand",
		Long: `Print one run of a program: its inputs, how it ended, and what it wrote.
ROW counts from 1, in the table that the evaluate stage reads.

With -o, lay out the run's folder and print the command to run there. No
program is run, and the store is not changed.`,
		Example: `  tailwise point evaluate.train 17
  tailwise point amp.hcl evaluate.train 17 -o debug`,
		Args: cobra.RangeArgs(2, 3),
	}
	flags := addStudyFlags(cmd)
	a.addJSONFlag(cmd)
	replicate := cmd.Flags().Int("replicate", 0, "take replicate `N`, counted from 0")
	folder := cmd.Flags().StringP("output", "o", "", "lay out the run in `DIR`, which must be new or empty")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		address, number := args[len(args)-2], args[len(args)-1]
		row, err := strconv.Atoi(number)
		if err != nil {
			return wrongCall("ROW is a number counted from 1, not %q.", number)
		}
		study, err := flags.load(args[:len(args)-2])
		if err != nil {
			return err
		}
		return flags.withStore(study, store.OpenReadOnly, func(db *store.Store) error {
			point, err := engine.Point(cmd.Context(), study, db, address, *replicate, row)
			if err != nil {
				return err
			}
			return a.printPoint(address, row, point, *folder)
		})
	}
	return cmd
}

func (a *app) printPoint(address string, row int, point *stages.Point, folder string) error {
	var command string
	if folder != "" {
		var err error
		if command, err = point.LayOut(folder); err != nil {
			return failure(err)
		}
	}
	if a.json {
		return a.printJSON(struct {
			Format  int    `json:"format"`
			Address string `json:"address"`
			Row     int    `json:"row"`
			*stages.Point
			Command string `json:"command,omitempty"`
		}{jsonFormat, address, row, point, command})
	}
	a.stdout.Point(address, row, point)
	if command != "" {
		sentence := "To run it by hand:"
		if runtime.GOOS == "windows" {
			sentence = "To run it by hand, in cmd.exe:"
		}
		a.stdout.Command(sentence, command)
	}
	return nil
}

// pointCommand words the call of point that sees the study as this call does.
func (f *studyFlags) pointCommand(study *hclspec.Study) func(address string, replicate, row int) string {
	same := f.given()
	return func(address string, replicate, row int) string {
		words := append([]string{"tailwise", "point", study.Path, address, strconv.Itoa(row)}, same...)
		if study.Replicates > 1 {
			words = append(words, "--replicate", strconv.Itoa(replicate))
		}
		return shellWords(words...)
	}
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// shellWords quotes words so that a POSIX shell, or on Windows cmd.exe, reads them back unchanged.
func shellWords(words ...string) string {
	if runtime.GOOS == "windows" {
		return cmdexe.Line(words...)
	}
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; !plainWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/store"
)

func (a *app) keepCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "keep [STUDY.hcl]",
		Short: "Pin the points that are paid for, so that an edit keeps their runs",
		Long: `Write the points that each extremum block has run a program at to a file beside
the study, and name that file in the block's start. Later rounds build on those
runs under a new range, distribution, fraction, limit, seed or name.

Use it before or after the edit. The points count against the budget. The file
holds no outputs, so a changed program runs them again.`,
		Example: `  tailwise keep beam.hcl
  tailwise keep --var load=2`,
		Args: cobra.MaximumNArgs(1),
	}
	flags := addStudyFlags(cmd)
	a.addJSONFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		study, err := flags.load(args)
		if err != nil {
			return err
		}
		return flags.withStore(study, store.OpenReadOnly, func(db *store.Store) error {
			pins, err := flags.keep(cmd.Context(), study, db)
			switch {
			case err != nil:
				return err
			case a.json:
				return a.printJSON(struct {
					Format int          `json:"format"`
					Blocks []engine.Pin `json:"blocks"`
				}{jsonFormat, append([]engine.Pin{}, pins...)})
			case pins == nil:
				a.stdout.Paragraph("Nothing to keep: no extremum block of " + study.Path + " has paid for runs of a program that it could still use.")
			}
			a.stdout.Kept(pins, study.Path)
			return nil
		})
	}
	return cmd
}

// keep writes the start files and names them in the study. If that would leave the study invalid, it changes nothing.
func (f *studyFlags) keep(ctx context.Context, study *hclspec.Study, db *store.Store) (pins []engine.Pin, err error) {
	if pins, err = engine.Keep(ctx, study, db); err != nil {
		return nil, failure(err)
	}
	original, err := os.ReadFile(study.Path)
	if err != nil {
		return nil, failure(err)
	}
	src := original
	for _, pin := range pins {
		if pin.Added == 0 {
			continue
		}
		path := pin.File
		if !filepath.IsAbs(path) {
			path = filepath.Join(filepath.Dir(study.Path), path)
		}
		old, _ := os.ReadFile(path) // A new file has no content to put back.
		if err := rewriteFile(path, pin.Content); err != nil {
			return nil, failure(err)
		}
		defer func() {
			if err != nil && old == nil {
				err = errors.Join(err, os.Remove(path))
			} else if err != nil {
				err = errors.Join(err, rewriteFile(path, old))
			}
		}()
		if blockType, name, _ := strings.Cut(pin.Block, "."); !pin.Named {
			if src, err = hclspec.SetText(study.Path, src, blockType, name, "start", pin.File); err != nil {
				return nil, failure(err)
			}
		}
	}
	options, _ := f.options() // load has checked them.
	if _, err := hclspec.Parse(study.Path, src, options); err != nil {
		return nil, failure(fmt.Errorf("Nothing was kept, as the study would then have this fault.\n%s", err.Error()))
	}
	if string(src) != string(original) {
		if err := rewriteFile(study.Path, src); err != nil {
			return nil, failure(err)
		}
	}
	return pins, nil
}

package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/diagram"
	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/store"
)

func (a *app) graphCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "graph [STUDY.hcl]",
		Short: "Draw the stages and their cache state, as Mermaid or DOT",
		Long: `Print the graph of stages as Mermaid or DOT. Each is marked cached, stale or
waiting, as in a plan. Nothing is written.`,
		Example: `  tailwise graph beam.hcl
  tailwise graph --format dot | dot -Tsvg > beam.svg`,
		Args: cobra.MaximumNArgs(1),
	}
	flags := addStudyFlags(cmd)
	format := cmd.Flags().String("format", "mermaid", "the `LANGUAGE`: mermaid or dot")
	a.addJSONFlag(cmd)
	cmd.MarkFlagsMutuallyExclusive("format", "json")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		draw := map[string]func([]diagram.Node) string{"mermaid": diagram.Mermaid, "dot": diagram.DOT}[*format]
		if draw == nil {
			return wrongCall("--format is mermaid or dot, not %q.", *format)
		}
		study, err := flags.load(args)
		if err != nil {
			return err
		}
		return flags.withStore(study, store.OpenReadOnly, func(db *store.Store) error {
			forecast, err := engine.Plan(cmd.Context(), study, db, engine.Options{})
			if err != nil {
				return failure(err)
			}
			nodes := diagram.Nodes(study, forecast)
			if a.json {
				return a.printJSON(struct {
					Format int            `json:"format"`
					Stages []diagram.Node `json:"stages"`
				}{jsonFormat, nodes})
			}
			fmt.Fprint(a.raw, draw(nodes))
			return nil
		})
	}
	return cmd
}

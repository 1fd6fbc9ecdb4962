package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/store"
)

// storeCheck is the JSON of check.
type storeCheck struct {
	Format   int    `json:"format"`
	Store    string `json:"store"`
	Repaired bool   `json:"repaired"`
	// Repair is the command that deals with the faults.
	Repair string `json:"repair,omitempty"`
	*store.Findings
}

func (a *app) checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check [STUDY.hcl]",
		Short: "Verify the store, and repair it",
		Long: `Read the whole store: the database, every result, file and model run, and the
log's chain. Name each fault, and exit 1 if there is any. Nothing is written.

With --repair, drop what is damaged, so that the next run recomputes it. A
corrupt database is salvaged into a new store, and the old file is kept.`,
		Example: `  tailwise check
  tailwise check --store shared.db --repair`,
		Args: cobra.MaximumNArgs(1),
	}
	locate := addStoreFlag(cmd).existingStore
	repair := cmd.Flags().Bool("repair", false, "drop what is damaged, and salvage a corrupt database")
	a.addJSONFlag(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		path, err := locate(args)
		if err != nil {
			return err
		}
		return a.checkStore(path, *repair)
	}
	return cmd
}

func (a *app) checkStore(path string, repair bool) error {
	examine := store.Check
	if repair {
		examine = store.Repair
	}
	found, err := examine(path)
	if err != nil {
		return failure(err)
	}
	result := storeCheck{Format: jsonFormat, Store: path, Repaired: repair && len(found.Faults) > 0, Findings: found}
	if !repair && len(found.Faults) > 0 {
		result.Repair = "tailwise check --repair"
		if path != store.DefaultPath("study.hcl") {
			result.Repair += " --store '" + strings.ReplaceAll(path, "'", `'\''`) + "'"
		}
	}
	if a.json {
		err = a.printJSON(result)
	} else {
		a.printCheck(result)
	}
	if err == nil && result.Repair != "" {
		return failure(nil)
	}
	return err
}

func (a *app) printCheck(c storeCheck) {
	for _, text := range c.Admitted {
		a.stdout.Finding("Known break: ", text+".")
	}
	for _, fault := range c.Faults {
		a.stdout.Finding("Fault: ", fmt.Sprintf("%s. The repair %s.", fault.Text, fault.Remedy))
	}
	holds := fmt.Sprintf("%s, %s and %s", counted(c.Runs, "run"), counted(c.Artifacts, "artifact"), counted(c.ModelRuns, "model run"))
	switch faults := counted(len(c.Faults), "fault"); {
	case c.Repair != "":
		a.stdout.Command(fmt.Sprintf("Found %s. To repair:", faults), "  "+c.Repair)
	case c.Repaired:
		a.stdout.Finding("", fmt.Sprintf("Repaired %s. The store holds %s.", faults, holds))
	case len(c.Admitted) > 0:
		a.stdout.Finding("", fmt.Sprintf("No new faults in %s.", holds))
	default:
		a.stdout.Finding("", fmt.Sprintf("No faults in %s.", holds))
	}
	if c.Salvaged != "" {
		a.stdout.Finding("", "The old file is kept as "+c.Salvaged+".")
	}
}

// counted words a number of things, such as "1 run" or "2 runs".
func counted(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}

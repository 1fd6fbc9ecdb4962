package cli

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/stages"
)

// workerCommand is what a batch script calls on a cluster's node.
func workerCommand() *cobra.Command {
	return &cobra.Command{
		Use:                "worker",
		Hidden:             true,
		DisableFlagParsing: true,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := stages.Work(cmd.Context(), args); err != nil {
				return failure(err)
			}
			return nil
		},
	}
}

// workerArgv calls workerCommand in this very binary, or else in the one on the PATH.
func workerArgv() []string {
	self, err := os.Executable()
	if err != nil {
		self = "tailwise"
	}
	return []string{self, "worker"}
}

package cli

import (
	"errors"
	"os"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
)

// scheduleFlags are the flags that run and plan share, so that any run can be
// planned by changing one word.
type scheduleFlags struct {
	cmd                 *cobra.Command
	targets             []string
	jobs                int
	retryFailed, detach bool
	executor            string
}

func addScheduleFlags(cmd *cobra.Command) *scheduleFlags {
	f := &scheduleFlags{cmd: cmd}
	cmd.Flags().StringArrayVar(&f.targets, "target", nil, "only the stage at `ADDRESS` and what it needs;\nmay be repeated")
	cmd.Flags().IntVarP(&f.jobs, "jobs", "j", 0, "work on at most `N` things at once (default: one\nper core)")
	cmd.Flags().BoolVar(&f.retryFailed, "retry-failed", false, "run a program again where it failed, even at\npoints that were dropped")
	cmd.Flags().StringVar(&f.executor, "executor", "local", "run programs on `WHAT`: local or slurm")
	cmd.Flags().BoolVar(&f.detach, "detach", false, "submit to Slurm and leave; a later run collects\nthe results")
	return f
}

// load loads the study and checks the flags against it, so that a wrong call is
// refused before a store is created.
func (f *scheduleFlags) load(flags *studyFlags, args []string) (*hclspec.Study, engine.Options, error) {
	options := engine.Options{Jobs: f.jobs, Targets: f.targets, Version: version(),
		RetryFailed: f.retryFailed, Slurm: f.executor == "slurm", Detach: f.detach, Worker: workerArgv()}
	study, err := flags.load(args)
	if err != nil {
		return nil, options, err
	}
	if f.executor != "local" && !options.Slurm {
		return nil, options, wrongCall("--executor is local or slurm, not %q.", f.executor)
	}
	if options.Slurm && runtime.GOOS == "windows" {
		return nil, options, wrongCall("--executor slurm does not work on Windows. Run the study on a login node of the cluster, " +
			"and bring its results here with `tailwise export` and `tailwise import`.")
	}
	if f.detach && !options.Slurm {
		return nil, options, wrongCall("--detach leaves jobs on a cluster, so it needs --executor slurm.")
	}
	if f.cmd.Flags().Changed("jobs") && f.jobs < 1 {
		return nil, options, wrongCall("--jobs must be at least 1, not %d.", f.jobs)
	}
	if len(study.Stages) == 0 {
		return nil, options, wrongStudy("No stages to run", study.Path+" has no stages, so there is nothing to compute. "+
			"Add a sample block for the points, an evaluate to run the model on them, a fit, and indices from that fit.")
	}
	var wrong []error
	for _, target := range f.targets {
		if _, err := study.Select(target); err != nil {
			wrong = append(wrong, err)
		}
	}
	if len(wrong) > 0 {
		return nil, options, &exitError{exitWrongCall, errors.Join(wrong...)}
	}
	return study, options, nil
}

// workerCommand is what a batch script calls on a cluster's node.
func workerCommand() *cobra.Command {
	return &cobra.Command{
		Use:                "worker",
		Hidden:             true,
		DisableFlagParsing: true,
		RunE: func(cmd *cobra.Command, args []string) error {
			return withExitCode(stages.Work(cmd.Context(), args))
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

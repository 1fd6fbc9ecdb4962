package slurm

import (
	"cmp"
	"os"
	"slices"
	"strings"
)

// overriding lists the variables that Slurm's commands take for options, and that would
// take a task's environment or log, stop its program early, or send a command elsewhere.
// Others, such as SBATCH_ACCOUNT, are the user's defaults and stay.
var overriding = []string{
	"SBATCH_ARRAY_INX", "SBATCH_CLUSTERS", "SBATCH_ERROR", "SBATCH_EXPORT", "SBATCH_GET_USER_ENV", "SBATCH_INPUT",
	"SBATCH_JOB_NAME", "SBATCH_OPEN_MODE", "SBATCH_OUTPUT", "SBATCH_SIGNAL", "SBATCH_WAIT",
	"SLURM_CLUSTERS", "SLURM_TIME_FORMAT",
}

// jobPrefixes begin the variables that describe the job we are in. The srun of
// another job would take them for its own request.
var jobPrefixes = []string{"SLURM_", "SLURMD_", "SRUN_", "SBATCH_MEM_BIND", "PMI_", "PMIX_"}

// siteVariables have those prefixes, but say how to reach Slurm and start MPI.
var siteVariables = []string{"SLURM_CONF", "SLURM_CONF_SERVER", "SLURM_JWT", "SLURM_MPI_TYPE", "SLURM_SACK_SOCKET"}

// environment is that of Slurm's commands, and so of the tasks.
func environment() []string {
	inJob := cmp.Or(os.Getenv("SLURM_JOB_ID"), os.Getenv("SLURM_JOBID")) != ""
	return slices.DeleteFunc(os.Environ(), func(entry string) bool {
		name, _, _ := strings.Cut(entry, "=")
		ofJob := inJob && hasAnyPrefix(name, jobPrefixes...) && !slices.Contains(siteVariables, name) && !strings.HasPrefix(name, "PMIX_MCA_")
		// A user's filters would hide jobs from squeue and scancel.
		return ofJob || slices.Contains(overriding, name) || hasAnyPrefix(name, "SQUEUE_", "SCANCEL_")
	})
}

func hasAnyPrefix(text string, prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(text, prefix) })
}

// chosenClusters returns the clusters to which the user's environment sends jobs, or nothing for the local one.
func chosenClusters() string {
	return cmp.Or(os.Getenv("SBATCH_CLUSTERS"), os.Getenv("SLURM_CLUSTERS"))
}

// onClusters addresses the arguments of a command to clusters, if any are named.
func onClusters(clusters string, args ...string) []string {
	if clusters == "" {
		return args
	}
	return append([]string{"--clusters=" + clusters}, args...)
}

package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// callLimit outlasts the two minutes for which sbatch retries a full controller.
const callLimit = 5 * time.Minute

// call runs one of Slurm's commands and returns what it printed.
func call(ctx context.Context, stdin, name string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, callLimit)
	defer cancel()
	cmd := exec.CommandContext(ctx, name, args...)
	// A user's defaults for these two commands would hide jobs from them.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return strings.HasPrefix(entry, "SQUEUE_") || strings.HasPrefix(entry, "SCANCEL_")
	})
	var stderr bytes.Buffer
	cmd.Stdin, cmd.Stderr, cmd.WaitDelay = strings.NewReader(stdin), &stderr, time.Second
	shieldFromTerminal(cmd)
	stdout, err := cmd.Output()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("Slurm's %s is not on the PATH. Run this on a login node of the cluster (%w)", name, exec.ErrNotFound)
	case err != nil:
		return "", fmt.Errorf("%s failed (%w): %s", name, errors.Join(err, ctx.Err()), strings.TrimSpace(stderr.String()))
	}
	return string(stdout), nil
}

// defaultArraySize is Slurm's own default for MaxArraySize.
const defaultArraySize = 1001

var siteLimit = regexp.MustCompile(`(?m)(?:^MaxArraySize|^MaxJobCount|\bmax_array_tasks)\s*=\s*(\d+)`)

// arrayLimit returns the most tasks that the site allows in one array.
func arrayLimit(ctx context.Context) (int, error) {
	// Some sites close scontrol to users. A refused array is halved, so a guess will do.
	config, _ := call(ctx, "", "scontrol", "show", "config")
	var limits []int
	for _, match := range siteLimit.FindAllStringSubmatch(config, -1) {
		if n, err := strconv.Atoi(match[1]); err == nil {
			limits = append(limits, n)
		}
	}
	switch {
	case len(limits) == 0:
		return defaultArraySize, nil
	case slices.Min(limits) == 0:
		return 0, errors.New("This cluster has job arrays turned off (MaxArraySize = 0). Run tailwise without --executor inside one allocation instead.")
	}
	return slices.Min(limits), nil
}

// What sbatch says when the queue has no room, when an array is too long, and
// when it cannot tell whether the controller took the job.
var (
	queueFull    = regexp.MustCompile(`(?i)MaxSubmit|GrpSubmit|temporarily un|job queue (is )?full`)
	arrayTooLong = regexp.MustCompile(`(?i)invalid job array specification`)
	noAnswer     = regexp.MustCompile(`(?i)timed out|unable to contact|zero bytes|connection (reset|refused)|deadline exceeded|signal:`)
)

var printedJobID = regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(?:;.*)?$`)

// sbatch submits an array. The id is empty if a site's wrapper printed none.
func sbatch(ctx context.Context, a *array, r *Request) (id string, err error) {
	indices := "0-" + strconv.Itoa(a.tasks()-1)
	if r.Settings.MaxRunning > 0 {
		indices += "%" + strconv.Itoa(r.Settings.MaxRunning)
	}
	args := append(r.Settings.flags(), "--parsable", "--job-name="+a.name(), "--array="+indices,
		"--output="+logPattern(a.dir), "--open-mode=append")
	// Seen through even on Ctrl-C: a job that arrived after scancel would live on.
	printed, err := call(context.WithoutCancel(ctx), script(a.dir, r.Worker, r.Settings.Setup), "sbatch", args...)
	if match := printedJobID.FindStringSubmatch(printed); match != nil {
		id = match[1]
	}
	return id, err
}

func userFlag() string { return "--user=" + strconv.Itoa(os.Getuid()) }

// scancel cancels tasks of an array. It goes by the array's name where it can,
// which is known before the id and is never given to another job.
func scancel(ctx context.Context, a *array, tasks []int) error {
	args := []string{"--quiet", userFlag(), "--name=" + a.name()}
	if len(tasks) < a.tasks() && a.id != "" {
		args = append(args, a.id+"_["+ranges(tasks)+"]")
	}
	_, err := call(ctx, "", "scancel", args...)
	return err
}

// ranges writes ascending numbers as Slurm does: "0-3,7".
func ranges(numbers []int) string {
	var parts []string
	for i := 0; i < len(numbers); i++ {
		first, part := i, strconv.Itoa(numbers[i])
		for i+1 < len(numbers) && numbers[i+1] == numbers[i]+1 {
			i++
		}
		if i > first {
			part += "-" + strconv.Itoa(numbers[i])
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ",")
}

package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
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
	cmd.Env = environment()
	var stderr bytes.Buffer
	cmd.Stdin, cmd.Stderr, cmd.WaitDelay = strings.NewReader(stdin), &stderr, time.Second
	// A group of its own keeps the terminal's Ctrl-C from the command.
	cmd.SysProcAttr = ownGroup()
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

// siteConfig returns the cluster's configuration, or nothing: some sites close scontrol to users.
func siteConfig(ctx context.Context) string {
	config, _ := call(ctx, "", "scontrol", onClusters(chosenClusters(), "show", "config")...)
	return config
}

var preemptionOff = regexp.MustCompile(`(?m)^PreemptMode\s*=\s*OFF\s*$`)

// arrayLimit returns the most tasks that the site allows in one array. A refused array is halved, so a guess will do.
func arrayLimit(config string) (int, error) {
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
	queueFull = regexp.MustCompile(`(?i)MaxSubmit|GrpSubmit|temporarily un|job queue (is )?full`)
	// ownLimit is a limit on the user's own jobs, which those of others do not fill.
	ownLimit     = regexp.MustCompile(`(?i)AssocMaxSubmitJob|MaxSubmitJobs?PerUser`)
	arrayTooLong = regexp.MustCompile(`(?i)invalid job array specification`)
	noAnswer     = regexp.MustCompile(`(?i)timed out|unable to contact|zero bytes|connection (reset|refused)|deadline exceeded|signal:|no job id`)
)

var printedJobID = regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(?:;(.*))?$`)

// sbatch submits an array. It returns the id of the job, and its cluster if that is not the local one.
func sbatch(ctx context.Context, a *array, r *Request) (id, cluster string, err error) {
	indices := "0-" + strconv.Itoa(a.tasks()-1)
	if r.Settings.MaxRunning > 0 {
		indices += "%" + strconv.Itoa(r.Settings.MaxRunning)
	}
	// An --export among the user's options comes later, and wins.
	args := append(onClusters(a.cluster, "--export=ALL"), r.Settings.flags()...)
	args = append(args, "--parsable", "--job-name="+a.name(), "--array="+indices,
		"--output="+logPattern(a.dir), "--open-mode=append")
	if r.Dir != "" {
		args = append(args, "--chdir="+r.Dir)
	}
	// Seen through even on Ctrl-C: a job that arrived after scancel would live on.
	printed, err := call(context.WithoutCancel(ctx), script(a.dir, r.Worker, r.Settings), "sbatch", args...)
	if err != nil {
		return "", "", err
	}
	match := printedJobID.FindStringSubmatch(printed)
	if match == nil {
		return "", "", fmt.Errorf("sbatch printed no job id: %q", printed)
	}
	return match[1], match[2], nil
}

func userFlag() string { return "--user=" + strconv.Itoa(os.Getuid()) }

// scancelAll goes by the array's name, which unlike an id is known before
// sbatch answers and is never given to another job.
func scancelAll(ctx context.Context, a *array) error {
	_, err := call(ctx, "", "scancel", onClusters(a.cluster, userFlag(), "--name="+a.name())...)
	return err
}

// scancelTasks looks the id up: given a name as well as indices, scancel 22.05 cancels the whole array.
func scancelTasks(ctx context.Context, a *array, tasks []int) error {
	if a.cluster == "all" || strings.Contains(a.cluster, ",") {
		return nil // the id may be another job's on another cluster; the tasks will find their points closed
	}
	queue := queueSince(ctx, a.cluster, time.Now())
	j := queue.jobs[a.name()]
	alive := slices.DeleteFunc(slices.Clone(tasks), func(task int) bool { return j.status(task).ended() })
	if queue.err != nil || len(alive) == 0 {
		return queue.err
	}
	_, err := call(ctx, "", "scancel", onClusters(a.cluster, j.id+"_["+ranges(alive)+"]")...)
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

// quote makes any text one word of the shell.
func quote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

// script returns the batch script of the array in dir. It holds no #SBATCH
// line, whose quoting is neither the shell's nor complete: settings go to
// sbatch as arguments.
func script(dir string, worker []string, s Settings) string {
	words := make([]string, len(worker))
	for i, word := range worker {
		words[i] = quote(word)
	}
	task := func(suffix string) string {
		return quote(filepath.Join(dir, taskPrefix)) + `"$SLURM_ARRAY_TASK_ID"` + suffix
	}
	var text strings.Builder
	fmt.Fprintf(&text, "#!/usr/bin/env bash\nexec >>%s 2>&1\n", task(logSuffix))
	// The trap is gone once the worker has replaced the shell.
	fmt.Fprintf(&text, "tailwise_ended() { : >%s; }\ntrap tailwise_ended EXIT\nset -e\n", task(endedSuffix))
	// Otherwise srun may withhold the model's env from the program.
	text.WriteString("export SLURM_EXPORT_ENV=ALL\nunset SRUN_EXPORT_ENV\n")
	if s.NTasks > 0 && s.CPUs > 0 {
		// The srun of 22.05 does not inherit --cpus-per-task.
		fmt.Fprintf(&text, "export SRUN_CPUS_PER_TASK=%d\n", s.CPUs)
	}
	for _, line := range s.Setup {
		text.WriteString(line + "\n")
	}
	fmt.Fprintf(&text, "\nexec %s %s \"$SLURM_ARRAY_TASK_ID\"\n", strings.Join(words, " "), quote(dir))
	return text.String()
}

// logPattern names a task's log in sbatch's pattern language, so that Slurm's
// own last words ("CANCELLED DUE TO TIME LIMIT") land there too. That language
// cannot spell a path with a backslash, which turns every substitution off.
func logPattern(dir string) string {
	if strings.Contains(dir, `\`) {
		return "/dev/null"
	}
	return filepath.Join(strings.ReplaceAll(dir, "%", "%%"), taskPrefix+"%a"+logSuffix)
}

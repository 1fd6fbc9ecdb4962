// Package slurm runs a program's points as Slurm job arrays.
//
// Submitter and workers meet only in a folder that they share, the spool: a
// worker writes one file for each point as it ends, and the submitter hands it
// to its caller and deletes it. All state is in the spool, so a submitter may
// be killed at any moment and a later one carries on. spool.go has the layout
// and the order of writes that this rests on.
package slurm

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/tailwise-uq/tailwise/stages/internal/problem"
)

// Settings is what a study asks of the cluster. Zero values leave the choice
// to the site, except where a default is given. None can change a result.
type Settings struct {
	Partition string
	Account   string
	// Time limits one task, in Slurm's notation ("90", "1:30:00", "2-12") or as a duration ("1h30m").
	Time string
	// Memory is for one task on each of its nodes, in Slurm's notation: "500M", "4G".
	Memory string
	// CPUs is for one task, or for each of its ranks.
	CPUs int
	// PointsPerTask is how many points a task runs in turn. The default is the program's batch size.
	PointsPerTask int
	// MaxRunning bounds the tasks of one array that run at once.
	MaxRunning int
	// Options are further sbatch flags, each one argument: "--qos=long".
	Options []string
	// Setup holds lines of bash that each task runs first. They are code, unlike every other setting.
	Setup []string
	// Poll is the longest pause between two calls of squeue. The default is 30 s.
	Poll time.Duration
	// NTasks is how many MPI ranks a task has room for, and Nodes over how many nodes they are spread.
	NTasks, Nodes int
}

var (
	slurmTime   = regexp.MustCompile(`^(\d+-)?\d+(:\d+){0,2}$|^(?i:unlimited|infinite)$`)
	slurmMemory = regexp.MustCompile(`^\d+(?i:[KMGT]B?)?$`)
	longOption  = regexp.MustCompile(`^--([a-z][a-z0-9-]*)(=.*)?$`)
)

// reserved lists the sbatch flags that would break the pick-up of jobs or their results.
var reserved = []string{
	"array", "chdir", "clusters", "error", "help", "input", "job-name", "open-mode",
	"output", "quiet", "test-only", "usage", "version", "wait", "wrap",
}

// Check returns every problem of the settings.
func Check(s Settings) []*problem.Problem {
	var problems []*problem.Problem
	refuse := func(attribute, summary, detail string, args ...any) {
		problems = append(problems, problem.New(attribute, summary, detail, args...))
	}
	for _, name := range [][2]string{{"partition", s.Partition}, {"account", s.Account}} {
		if strings.ContainsFunc(name[1], unicode.IsControl) {
			refuse(name[0], "Invalid "+name[0], "%q holds a control character. Write the name as Slurm lists it.", name[1])
		}
	}
	if _, ok := timeLimit(s.Time); !ok {
		refuse("time", "Invalid time limit", `%q is not a time. Write a duration such as "1h30m", or Slurm's "1:30:00" or "2-12".`, s.Time)
	}
	if s.Memory != "" && !slurmMemory.MatchString(s.Memory) {
		refuse("memory", "Invalid memory size", `%q is not a size that Slurm takes. Write a whole number and a unit, such as "1500M" or "4G".`, s.Memory)
	}
	for i, count := range []int{s.CPUs, s.PointsPerTask, s.MaxRunning, s.NTasks, s.Nodes} {
		if attribute := []string{"cpus", "points_per_task", "max_running", "ntasks", "nodes"}[i]; count < 0 {
			refuse(attribute, "Invalid "+attribute, "It is %d. Give 1 or more, or leave it out.", count)
		}
	}
	if s.NTasks > 0 && s.Nodes > s.NTasks {
		refuse("nodes", "More nodes than ranks", "Each of %d nodes needs a rank, but ntasks is %d. Raise ntasks, which counts the ranks on all nodes, or lower nodes.", s.Nodes, s.NTasks)
	}
	if s.Poll != 0 && s.Poll < time.Second {
		refuse("poll", "Polling too often", `A pause of %v between calls of squeue would burden the cluster. Give "1s" or more.`, s.Poll)
	}
	for _, option := range s.Options {
		match := longOption.FindStringSubmatch(option)
		if match == nil || strings.ContainsFunc(option, unicode.IsControl) {
			refuse("options", "Invalid sbatch option", `Write %q as one long flag with its value, such as "--qos=long".`, option)
			continue
		}
		// sbatch takes any abbreviation of a flag.
		if i := slices.IndexFunc(reserved, func(flag string) bool { return strings.HasPrefix(flag, match[1]) }); i >= 0 {
			refuse("options", "Reserved sbatch option", "With --%s, tailwise could not follow its jobs. Remove %q.", reserved[i], option)
		}
	}
	if strings.Contains(strings.Join(s.Setup, ""), "\x00") {
		refuse("setup", "Invalid setup line", "A shell script cannot hold a NUL character. Remove it.")
	}
	return problems
}

// timeLimit gives the text for --time. A duration is rounded up to minutes, as Slurm would.
func timeLimit(text string) (string, bool) {
	if text == "" || slurmTime.MatchString(text) {
		return text, true
	}
	limit, err := time.ParseDuration(text)
	if err != nil || limit <= 0 {
		return "", false
	}
	return strconv.FormatInt(int64((limit-1)/time.Minute)+1, 10), true
}

// flags returns the settings as arguments of sbatch.
func (s Settings) flags() []string {
	limit, _ := timeLimit(s.Time)
	flags := slices.Clone(s.Options)
	for _, flag := range [][2]string{{"--partition=", s.Partition}, {"--account=", s.Account}, {"--time=", limit}, {"--mem=", s.Memory}} {
		if flag[1] != "" {
			flags = append(flags, flag[0]+flag[1])
		}
	}
	if s.CPUs > 0 {
		flags = append(flags, "--cpus-per-task="+strconv.Itoa(s.CPUs))
	}
	if s.NTasks > 0 {
		flags = append(flags, "--ntasks="+strconv.Itoa(s.NTasks))
	}
	if s.Nodes > 0 {
		flags = append(flags, "--nodes="+strconv.Itoa(s.Nodes))
	}
	return flags
}

// A pace says how often the submitter polls, and how long it waits for late files.
type pace struct {
	files      time.Duration // longest pause between listings of the spool
	firstQueue time.Duration // first pause between calls of squeue, which then doubles
	queue      time.Duration // longest such pause
	settle     time.Duration // time for the files of an ended task to show on this host
}

func (s Settings) pace() pace {
	queue := cmp.Or(s.Poll, 30*time.Second)
	return pace{files: min(queue, 2*time.Second), firstQueue: min(queue, 2*time.Second), queue: queue, settle: max(queue, 5*time.Second)}
}

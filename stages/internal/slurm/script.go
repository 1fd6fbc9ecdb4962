package slurm

import (
	"fmt"
	"path/filepath"
	"strings"
)

// quote makes any text one word of the shell.
func quote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

// script returns the batch script of the array in dir. It holds no #SBATCH
// line, whose quoting is neither the shell's nor complete: settings go to
// sbatch as arguments.
func script(dir string, worker, setup []string) string {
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
	for _, line := range setup {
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

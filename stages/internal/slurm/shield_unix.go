//go:build unix

package slurm

import (
	"os/exec"
	"syscall"
)

// shieldFromTerminal keeps Ctrl-C, which goes to the whole foreground group, from a command.
func shieldFromTerminal(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }

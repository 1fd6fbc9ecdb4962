//go:build !unix

package slurm

import "os/exec"

// Slurm's commands exist only on Unix.
func shieldFromTerminal(*exec.Cmd) {}

//go:build unix

package store

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"syscall"
)

// running reports whether pid is a process, and not one that only awaits its parent.
func running(pid int) bool {
	process, err := os.FindProcess(pid)
	if err != nil {
		return false
	}
	defer func() { _ = process.Release() }() // It only closes a descriptor.
	if errors.Is(process.Signal(syscall.Signal(0)), os.ErrProcessDone) {
		return false
	}
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	return err != nil || !bytes.HasPrefix(stat[bytes.LastIndexByte(stat, ')')+1:], []byte(" Z"))
}

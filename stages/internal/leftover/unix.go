//go:build unix

package leftover

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"
	"time"
)

func lock(f *os.File) bool { return syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) == nil }

func isMine(info os.FileInfo) bool {
	stat, ok := info.Sys().(*syscall.Stat_t)
	return ok && int(stat.Uid) == os.Geteuid()
}

// endMarked kills the processes that have mark in their environment, and counts them. Only Linux shows that.
func endMarked(mark string) int {
	const mostPasses = 50
	ended := map[int]bool{}
	// A process may start another before it dies.
	for pass, found := 0, true; found && pass < mostPasses; pass++ {
		found = false
		environments, _ := filepath.Glob("/proc/[0-9]*/environ")
		for _, path := range environments {
			pid, _ := strconv.Atoi(filepath.Base(filepath.Dir(path)))
			// The handle is taken first, so that it cannot be of a later process with the same number.
			process, err := os.FindProcess(pid)
			if err != nil {
				continue
			}
			environment, _ := os.ReadFile(path)
			marked := slices.ContainsFunc(bytes.Split(environment, []byte{0}), func(entry []byte) bool { return string(entry) == mark })
			if marked && pid != os.Getpid() && process.Kill() == nil {
				ended[pid], found = true, true
			}
			_ = process.Release()
		}
		if found {
			time.Sleep(10 * time.Millisecond)
		}
	}
	return len(ended)
}

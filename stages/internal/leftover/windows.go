//go:build windows

package leftover

import (
	"os"

	"golang.org/x/sys/windows"
)

// lock takes a byte far beyond the file's text, since Windows keeps others from reading what is locked.
func lock(f *os.File) bool {
	const flags = windows.LOCKFILE_EXCLUSIVE_LOCK | windows.LOCKFILE_FAIL_IMMEDIATELY
	return windows.LockFileEx(windows.Handle(f.Fd()), flags, 0, 1, 0, &windows.Overlapped{Offset: 1 << 30}) == nil
}

// isMine holds for all, since each user has a temporary folder of their own.
func isMine(os.FileInfo) bool { return true }

// endMarked finds none: a program's job object ends it with the process that started it.
func endMarked(string) int { return 0 }

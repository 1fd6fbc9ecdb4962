package simulator

import (
	"bytes"
	"os"
)

// isExecutable gives a file's executable bit, which is in the key. Windows has none, so there it is what
// Spec.Executable knows of the same file, or else set for a script with a #! line and for a Linux program.
func (l *loader) isExecutable(f file, info os.FileInfo) bool {
	if !onWindows {
		return info.Mode()&0o100 != 0
	}
	if l.Spec.Executable != nil {
		if executable, known := l.Spec.Executable(f.Name, f.Hash); known {
			return executable
		}
	}
	start := make([]byte, 4)
	if in, err := os.Open(f.source); err == nil {
		_, _ = in.Read(start)
		_ = in.Close()
	}
	return bytes.HasPrefix(start, []byte("#!")) || string(start) == "\x7fELF"
}

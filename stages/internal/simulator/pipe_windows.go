package simulator

import (
	"io"
	"time"

	"golang.org/x/sys/windows"
)

// stopCopying cancels a read that waits, since a pipe has no deadline here. Its writers
// are gone with the job, unless one handed it to a service.
func (p *pipe) stopCopying() {
	for {
		select {
		case <-p.copied:
			return
		case <-time.After(leftoverGrace):
		}
		if raw, err := p.readEnd.SyscallConn(); err == nil {
			_ = raw.Control(func(handle uintptr) { _ = windows.CancelIoEx(windows.Handle(handle), nil) })
		}
	}
}

// drain has nothing to copy, since only a read of an empty pipe waits.
func (*pipe) drain(io.Writer, *chunk) {}

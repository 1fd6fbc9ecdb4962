//go:build unix

package simulator

import (
	"io"
	"syscall"
	"time"
)

func (p *pipe) stopCopying() {
	_ = p.readEnd.SetReadDeadline(time.Now())
	<-p.copied
}

// drain copies what the program wrote last, which may still be in the pipe. That holds at most 1 MiB.
func (p *pipe) drain(to io.Writer, buffer *chunk) {
	raw, err := p.readEnd.SyscallConn()
	if err != nil {
		return
	}
	_ = raw.Control(func(fd uintptr) {
		for left := 1 << 20; left > 0; {
			n, _ := syscall.Read(int(fd), buffer[:])
			if n <= 0 {
				return
			}
			_, _ = to.Write(buffer[:n])
			left -= n
		}
	})
}

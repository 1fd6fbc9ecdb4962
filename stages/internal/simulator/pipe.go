package simulator

import (
	"io"
	"os"
	"sync"
	"time"
)

// A pipe copies a process's stream to a writer. The process is given writeEnd.
type pipe struct {
	readEnd, writeEnd *os.File
	copied            chan struct{}
}

type chunk [64 << 10]byte

var chunks = sync.Pool{New: func() any { return new(chunk) }}

func openPipe(to io.Writer) (*pipe, error) {
	readEnd, writeEnd, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	p := &pipe{readEnd, writeEnd, make(chan struct{})}
	go p.copy(to)
	return p, nil
}

func (p *pipe) copy(to io.Writer) {
	defer close(p.copied)
	buffer := chunks.Get().(*chunk)
	defer chunks.Put(buffer)
	if _, err := io.CopyBuffer(to, struct{ io.Reader }{p.readEnd}, buffer[:]); err != nil {
		p.drain(to, buffer)
	}
}

// waitUntil waits for the stream's end, but not beyond a time.
func (p *pipe) waitUntil(limit time.Time) {
	select {
	case <-p.copied:
	case <-time.After(time.Until(limit)):
	}
}

// close takes what is in the pipe and waits for no more, since a child that has
// left the process group may hold it open for ever.
func (p *pipe) close() {
	_ = p.writeEnd.Close()
	p.stopCopying()
	_ = p.readEnd.Close()
}

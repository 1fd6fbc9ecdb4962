package simulator

import (
	"bytes"
	"io"
	"sync"
)

// A markedStream divides a worker's stdout or stderr among its calls. Each call's text ends with the
// marker and a reply on the same line. What comes between two calls is dropped.
type markedStream struct {
	marker  []byte
	replies chan string

	mu sync.Mutex
	to io.Writer
	// held may be the start of a marker's line.
	held []byte
}

func newMarkedStream(marker string, to io.Writer) *markedStream {
	return &markedStream{marker: []byte(marker), replies: make(chan string, 1), to: to}
}

func (s *markedStream) Write(data []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.to == nil {
		return len(data), nil
	}
	s.held = append(s.held, data...)
	at := bytes.Index(s.held, s.marker)
	if at < 0 {
		at = max(0, len(s.held)-len(s.marker))
	}
	_, _ = s.to.Write(s.held[:at])
	s.held = s.held[at:]
	if rest, marked := bytes.CutPrefix(s.held, s.marker); marked {
		if reply, _, whole := bytes.Cut(rest, []byte("\n")); whole {
			s.to, s.held = nil, nil
			s.replies <- string(reply)
		}
	}
	return len(data), nil
}

// sendTo starts the next call's text, or with nil ends one that has no marker.
func (s *markedStream) sendTo(to io.Writer) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.to != nil {
		_, _ = s.to.Write(s.held)
	}
	s.to, s.held = to, nil
}

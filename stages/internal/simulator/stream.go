package simulator

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
)

const (
	// window is how much of a stream gathers before it is scanned.
	window = 4 << 20
	// maxWindow bounds what a scanner may ask to see at once.
	maxWindow = 32 << 20
)

// A scanner looks for results in a stream that may not fit in memory.
type scanner interface {
	// scan returns how much of text it is done with, and is shown the rest again
	// with more. It must make progress on maxWindow bytes.
	scan(text []byte, final bool) (consumed int)
}

// A Capture is what is kept of a stream or a file: all of it in Head, or else
// its two ends.
type Capture struct {
	Head, Tail []byte `json:"-"`
	// Size is that of the whole.
	Size int64 `json:",omitempty"`
	// object is the last JSON object of a truncated capture, if one was sought.
	object []byte
}

// Whole reports whether nothing was left out.
func (c Capture) Whole() bool { return c.Size == int64(len(c.Head)) }

// String returns what was kept, with a note in place of what was not.
func (c Capture) String() string {
	if c.Whole() {
		return string(c.Head)
	}
	return fmt.Sprintf("%s\n[%d bytes left out]\n%s", c.Head, c.Size-int64(len(c.Head)+len(c.Tail)), c.Tail)
}

// End returns the last lines, at most 2,000 bytes of them, with no final break.
func (c Capture) End(lines int) string {
	text := c.Tail
	if c.Whole() {
		text = c.Head
	}
	text = bytes.TrimRight(text, " \r\n")
	all := strings.Split(strings.ToValidUTF8(string(text[max(0, len(text)-2000):]), "\uFFFD"), "\n")
	return strings.Join(all[max(0, len(all)-lines):], "\n")
}

// A stream is a writer that keeps a bounded capture and feeds scanners.
type stream struct {
	keep int
	kept Capture

	scanners []scanner
	pending  []byte
	// done is how much of pending each scanner has consumed, and left how much
	// remained after the last scan.
	done []int
	left int
}

func (s *stream) watch(by scanner) {
	s.scanners, s.done = append(s.scanners, by), append(s.done, 0)
}

func (s *stream) Write(data []byte) (int, error) {
	c := &s.kept
	c.Size += int64(len(data))
	n := min(len(data), s.keep/2-len(c.Head))
	c.Head, c.Tail = append(c.Head, data[:n]...), append(c.Tail, data[n:]...)
	if len(c.Tail) > 2*s.keep {
		c.Tail = slices.Delete(c.Tail, 0, len(c.Tail)-s.keep)
	}
	if len(s.scanners) > 0 {
		if s.pending = append(s.pending, data...); len(s.pending) >= s.left+window {
			s.scan(false)
		}
	}
	return len(data), nil
}

func (s *stream) scan(final bool) {
	least := len(s.pending)
	for i, by := range s.scanners {
		s.done[i] += by.scan(s.pending[s.done[i]:], final)
		least = min(least, s.done[i])
	}
	for i := range s.done {
		s.done[i] -= least
	}
	s.pending = slices.Delete(s.pending, 0, least)
	s.left = len(s.pending)
}

// end lets the scanners finish, and returns the capture.
func (s *stream) end() Capture {
	s.scan(true)
	c := s.kept
	if c.Size <= int64(s.keep) {
		c.Head, c.Tail = append(c.Head, c.Tail...), nil
		return c
	}
	c.Tail = bytes.Clone(c.Tail[len(c.Tail)-(s.keep-len(c.Head)):])
	for _, by := range s.scanners {
		if o, ok := by.(*objectScanner); ok && o.fault == "" && len(o.last) <= s.keep {
			c.object = o.last
		}
	}
	return c
}

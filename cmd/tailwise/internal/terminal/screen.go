// Package terminal lays out results, plans, progress and errors as text in 80
// columns. All of it leaves through Screen, which keeps control characters in a
// user's text from reaching the terminal.
package terminal

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"os"
	"strings"

	"golang.org/x/term"
)

// width is the number of columns that text is laid out for.
const width = 80

// Device says what the other end of a stream can do.
type Device struct {
	// Live means that lines can be redrawn.
	Live  bool
	Color bool
}

// Detect finds out whether w is a terminal, and respects TERM=dumb and NO_COLOR.
func Detect(w io.Writer) Device {
	file, ok := w.(*os.File)
	live := ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" && enableEscapes(file)
	return Device{Live: live, Color: live && os.Getenv("NO_COLOR") == ""}
}

// Screen writes text to one stream.
type Screen struct {
	w      io.Writer
	device Device
	// written means that the last line held text, so a gap needs an empty line.
	written bool
}

// NewScreen returns a Screen that writes to w.
func NewScreen(w io.Writer, device Device) *Screen {
	return &Screen{w: w, device: device}
}

// A style is the parameter of an ANSI "select graphic rendition" sequence.
type style string

const (
	plain  style = ""
	bold   style = "1"
	faint  style = "2"
	red    style = "1;31"
	yellow style = "33"
	cyan   style = "36"
)

// span is text in one style.
type span struct {
	style style
	text  string
}

// line writes spans as one line. It is the only way out of a Screen.
func (s *Screen) line(spans ...span) {
	var b strings.Builder
	for _, part := range spans {
		if text := clean(part.text); s.device.Color && part.style != plain && text != "" {
			fmt.Fprintf(&b, "\x1b[%sm%s\x1b[0m", part.style, text)
		} else {
			b.WriteString(text)
		}
	}
	text := strings.TrimRight(b.String(), " ")
	fmt.Fprintln(s.w, text)
	s.written = text != ""
}

// buffer gathers lines into few writes, until flush is called.
func (s *Screen) buffer() (flush func()) {
	direct, buffered := s.w, bufio.NewWriterSize(s.w, 32<<10)
	s.w = buffered
	return func() {
		_ = buffered.Flush() // The underlying stream records a failed write.
		s.w = direct
	}
}

// gap writes an empty line, unless at the top or after another.
func (s *Screen) gap() {
	if s.written {
		s.line()
	}
}

// flow writes lead and then text, wrapped, with later lines indented by hang.
func (s *Screen) flow(lead span, text string, hang int) {
	for i, row := range wrap(text, width-columns(lead.text), width-hang) {
		if i > 0 {
			lead = span{plain, spaces(hang)}
		}
		s.line(lead, span{plain, row})
	}
}

// message is flow on a terminal. In a pipe or a log it keeps to one line, so
// that a search finds it whole.
func (s *Screen) message(lead span, text string, hang int) {
	if s.device.Live {
		s.flow(lead, text, hang)
		return
	}
	s.line(lead, span{plain, wrap(text, math.MaxInt, math.MaxInt)[0]})
}

// indented writes wrapped text, all of it indented.
func (s *Screen) indented(indent int, text string) {
	s.flow(span{plain, spaces(indent)}, text, indent)
}

// Paragraph writes wrapped text.
func (s *Screen) Paragraph(text string) { s.indented(0, text) }

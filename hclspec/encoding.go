package hclspec

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

// maxRawBytes leaves room for UTF-16 and CRLF, since the limit is on the text.
const maxRawBytes = 4 * maxFileBytes

// readFile reads no more than it takes to see that a file is too large. Its error is an *Error.
func readFile(path string) (src []byte, err error) {
	f, err := os.Open(path)
	if err == nil {
		src, err = io.ReadAll(io.LimitReader(f, maxRawBytes+1))
		_ = f.Close() // It was only read.
	}
	if err != nil {
		return nil, &Error{Diagnostics: []Diagnostic{{Summary: "Cannot read the study", Detail: sentence(err.Error()), File: path}}}
	}
	return src, nil
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// decode returns a file's text in UTF-8, with LF line ends and no BOM.
func decode(src []byte) (string, *Diagnostic) {
	if len(src) > maxRawBytes {
		return "", tooLarge()
	}
	if utf16 := detectUTF16(src); utf16 != nil {
		var ok bool
		if src, ok = transcode(utf16, src); !ok {
			return "", &Diagnostic{Summary: "Invalid text encoding",
				Detail: "The file looks like UTF-16, but is damaged or is not text. Save the study as UTF-8."}
		}
	}
	text := lineEnds.Replace(strings.TrimPrefix(string(src), "\uFEFF"))
	if len(text) > maxFileBytes {
		return "", tooLarge()
	}
	return text, findBadByte(text)
}

func tooLarge() *Diagnostic {
	return &Diagnostic{Summary: "Study file too large",
		Detail: fmt.Sprintf("A study may hold at most %d MiB of text. Use for_each in place of repeated blocks.", maxFileBytes>>20)}
}

// detectUTF16 goes by the BOM or else by the zero byte in each ASCII character.
// It returns nil for other text.
func detectUTF16(src []byte) encoding.Encoding {
	var zeros [2]int
	for i, b := range src {
		if b == 0 {
			zeros[i%2]++
		}
	}
	many := max(zeros[0], zeros[1]) > max(1, len(src)/16)
	little, big := bytes.HasPrefix(src, []byte{0xFF, 0xFE}), bytes.HasPrefix(src, []byte{0xFE, 0xFF})
	switch {
	case little || !big && many && zeros[1] > zeros[0]:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case big || many:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// transcode checks its result by encoding it again, since the decoder silently replaces bad bytes.
func transcode(e encoding.Encoding, src []byte) ([]byte, bool) {
	text, err := e.NewDecoder().Bytes(src)
	if err != nil {
		return nil, false
	}
	back, err := e.NewEncoder().Bytes(text)
	return text, err == nil && bytes.Equal(back, src)
}

func findBadByte(text string) *Diagnostic {
	line, column := 1, 0
	for i, r := range text {
		column++
		switch {
		case r == '\n':
			line, column = line+1, 0
		case r == 0 || r == utf8.RuneError && !strings.HasPrefix(text[i:], string(utf8.RuneError)):
			return &Diagnostic{Summary: "Invalid text encoding", Line: line, Column: column, Source: lineAround(text, i),
				Detail: fmt.Sprintf("The byte 0x%02X in column %d is not UTF-8 text. Save the study as UTF-8.", text[i], column)}
		}
	}
	return nil
}

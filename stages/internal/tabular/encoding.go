package tabular

import (
	"bytes"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// decode returns a file's text in UTF-8, with LF line ends.
func decode(data []byte, name string) (string, error) {
	enc := detectEncoding(data)
	if name != "" {
		var err error
		if enc, err = htmlindex.Get(name); err != nil {
			return "", fault("Unknown encoding", `%q is not known. Use a name such as "utf-8", "utf-16le", "windows-1251" or "shift_jis".`, name).At("encoding")
		}
	}
	if enc != nil {
		var err error
		if data, err = enc.NewDecoder().Bytes(data); err != nil {
			return "", fault("Wrong encoding", "Its text cannot be decoded (%v). Set encoding, or save it as UTF-8.", err)
		}
	}
	text := strings.TrimRight(string(data), "\x00\x1a") // DOS ends a file with Ctrl-Z
	if strings.Contains(text, "\x00") {
		return "", fault("Unsupported format", "It is neither text nor an xlsx workbook. Save it as CSV or xlsx, or set encoding.")
	}
	// Files that were joined have a byte-order mark at each seam.
	for _, change := range [][2]string{{"\ufeff", ""}, {"\r\r\n", "\n"}, {"\r\n", "\n"}, {"\r", "\n"}} {
		text = strings.ReplaceAll(text, change[0], change[1])
	}
	if strings.Contains(text, "\x1b[") {
		text = colourCodes.ReplaceAllString(text, "")
	}
	return strings.ReplaceAll(text, "\u00a0", " "), nil
}

// colourCodes come with a table that was copied from a terminal.
var colourCodes = regexp.MustCompile(`\x1b\[[\d;]*[mK]`)

// detectEncoding returns nil for UTF-8.
func detectEncoding(data []byte) encoding.Encoding {
	var zeros [2]int
	start := data[:min(len(data), 1000)]
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(data, []byte("\xff\xfe")), zeros[1] > len(start)/4:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(data, []byte("\xfe\xff")), zeros[0] > len(start)/4:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case utf8.Valid(data):
		return nil
	}
	return charmap.Windows1252
}

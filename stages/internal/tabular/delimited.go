package tabular

import (
	"iter"
	"regexp"
	"strings"
)

// sampleRows is how many rows the form of a file is judged by.
const sampleRows = 300

var sepLine = regexp.MustCompile(`^"?(?i:sep)=([\t -~])"?[,;\t ]*\n`)

func openText(data []byte, o Options) (source, error) {
	if o.Sheet != "" {
		return source{}, fault("Attribute does not apply", "It is text, which has no sheets. Remove sheet.").At("sheet")
	}
	text, err := decode(data, o.Encoding)
	if err != nil {
		return source{}, err
	}
	if text, err = quoteComsolHeader(text, o); err != nil {
		return source{}, err
	}
	delimiter := o.Delimiter
	if m := sepLine.FindStringSubmatch(text); m != nil {
		if text = text[len(m[0])-1:]; delimiter == "" {
			delimiter = m[1]
		}
	}
	if delimiter == "" {
		delimiter = string(detectDelimiter(text))
	}
	if len(delimiter) != 1 || strings.ContainsAny(delimiter, "\"\n\r") {
		return source{}, fault("Unknown delimiter", `delimiter takes one character, such as ",", ";", "\t", or " " for any blanks.`).At("delimiter")
	}
	return source{records: splitRecords(text, delimiter[0]), delimiter: delimiter[0]}, nil
}

// detectDelimiter picks the delimiter under which the most text parses as numbers.
// Blanks must win clearly, as they also separate the words of a text cell.
func detectDelimiter(text string) byte {
	best, most, aligned := byte(','), 0, true
	for _, d := range []byte("\t;|,") {
		if score, even := tryDelimiter(text, d); score > most {
			best, most, aligned = d, score, even
		}
	}
	score, even := tryDelimiter(text, ' ')
	if 2*score > 3*most || best == '\t' && !aligned && even && score >= most {
		return ' '
	}
	return best
}

// tryDelimiter counts the characters in numbers, and reports whether all rows are equally long.
func tryDelimiter(text string, delimiter byte) (score int, even bool) {
	widths, rows := map[int]bool{}, 0
	for r := range splitRecords(text, delimiter) {
		if r.comment {
			continue
		}
		widths[len(r.cells)] = true
		for _, cell := range r.cells {
			if len(r.cells) > 1 && isNumber(cell) {
				score += len(cell) - strings.Count(cell, " ")
			}
		}
		if rows++; rows == sampleRows {
			break
		}
	}
	return score, len(widths) == 1
}

// splitRecords follows RFC 4180, but allows blanks around quotes and comment lines, which
// encoding/csv cannot tell from data, and it allocates nothing for a plain cell.
func splitRecords(text string, delimiter byte) iter.Seq[record] {
	return func(yield func(record) bool) {
		s := scanner{delimiter: delimiter}
		for rest, line := text, 1; rest != ""; line++ {
			r := record{line: line}
			first, after, _ := strings.Cut(rest, "\n")
			if body, ok := uncomment(first); ok {
				s.row(body)
				r.comment, rest = true, after
			} else {
				after = s.row(rest)
				line += s.breaks
				r.unclosed, rest = s.unclosed, after
			}
			if r.cells = s.cells; width(r.cells) > 0 && !yield(r) {
				return
			}
		}
	}
}

// uncomment returns the text of a comment line. "#N/A" does not start one.
func uncomment(line string) (string, bool) {
	line = strings.TrimLeft(line, " \t")
	if strings.HasPrefix(line, "//") {
		return line[2:], true
	}
	if line == "" || line[0] != '#' && line[0] != '%' {
		return "", false
	}
	if end := strings.IndexAny(line+" ", " \t,;|"); isMissing(line[:end]) {
		return "", false
	}
	return strings.TrimLeft(line, "#%"), true
}

type scanner struct {
	delimiter byte
	cells     []string
	// breaks counts the line ends inside the row's quotes.
	breaks   int
	unclosed bool
}

// row reads one row into s.cells and returns the text after it.
func (s *scanner) row(text string) string {
	s.cells, s.breaks, s.unclosed = s.cells[:0], 0, false
	for {
		for text != "" && (text[0] == ' ' || text[0] == '\t' && s.delimiter != '\t') {
			text = text[1:]
		}
		cell, rest, isQuoted := s.quoted(text)
		if !isQuoted {
			end := 0
			for end < len(text) && !s.ends(text[end]) {
				end++
			}
			cell, rest = text[:end], text[end:]
		}
		if cell != "" || isQuoted || s.delimiter != ' ' {
			s.cells = append(s.cells, trim(cell))
		}
		if rest == "" {
			return ""
		}
		if text = rest[1:]; rest[0] == '\n' {
			return text
		}
	}
}

func (s *scanner) ends(b byte) bool {
	return b == s.delimiter || b == '\n' || b == '\t' && s.delimiter == ' '
}

// quoted reads a cell in quotes. Where more follows them, they are part of the text.
func (s *scanner) quoted(text string) (cell, rest string, ok bool) {
	if text == "" || text[0] != '"' {
		return "", "", false
	}
	for i := 1; i < len(text); i++ {
		if text[i] != '"' {
			continue
		}
		if i+1 < len(text) && text[i+1] == '"' {
			i++
			continue
		}
		if rest = text[i+1:]; s.delimiter != ' ' {
			rest = strings.TrimLeft(rest, " ")
		}
		if rest != "" && !s.ends(rest[0]) {
			return "", "", false
		}
		s.breaks += strings.Count(text[:i], "\n")
		return strings.ReplaceAll(text[1:i], `""`, `"`), rest, true
	}
	s.unclosed = true
	return "", "", false
}

func trim(cell string) string {
	if cell = strings.TrimSpace(cell); cell != "" && (cell[0] >= 0x80 || cell[len(cell)-1] >= 0x80) {
		return strings.Trim(cell, " \u00a0\u200b\u200e\u200f")
	}
	return cell
}

// width is the number of cells, less any empty ones at the end.
func width(cells []string) int {
	n := len(cells)
	for n > 0 && cells[n-1] == "" {
		n--
	}
	return n
}

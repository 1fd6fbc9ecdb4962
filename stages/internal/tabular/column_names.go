package tabular

import (
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

func normalizeSpace(text string) string {
	return norm.NFC.String(strings.Join(strings.Fields(text), " "))
}

// foldName drops the differences of case and spacing. A comma equals the semicolon that replaces it in a name.
func foldName(name string) string {
	return strings.ToLower(norm.NFKC.String(strings.ReplaceAll(strings.Join(strings.Fields(name), ""), ",", ";")))
}

var unitSuffix = regexp.MustCompile(`^(.+?)\s*(\(.*\)|\[.*\])$`)

// WithoutUnit drops a unit in brackets from the end of a name.
func WithoutUnit(name string) string { return unitSuffix.ReplaceAllString(name, "$1") }

// spellings are the forms in which a name may match a header, the strictest first.
type spellings [4]string

func spellingsOf(name string) spellings {
	bare := foldName(WithoutUnit(normalizeSpace(name)))
	return spellings{normalizeSpace(name), foldName(name), bare, strings.NewReplacer("_", "", "-", "").Replace(bare)}
}

// Name gives the first columns these headers.
func (t *Table) Name(headers []string) {
	for j, c := range t.Columns[:min(len(headers), len(t.Columns))] {
		c.Header = normalizeSpace(unescape(headers[j]))
		c.spellings = spellingsOf(c.Header)
	}
}

// Find returns the column that a name means. Case, spacing and a unit in
// brackets matter only where they tell two columns apart.
func (t *Table) Find(name string) (*Column, error) {
	want := spellingsOf(name)
	for level := range want {
		var found []*Column
		for _, c := range t.Columns {
			// "flow (l/s)" is not "flow (m³/yr)".
			otherUnit := level > 1 && want[1] != want[2] && c.spellings[1] != c.spellings[2]
			if c.Header != "" && c.spellings[level] == want[level] && !otherUnit {
				found = append(found, c)
			}
		}
		if len(found) == 1 {
			return found[0], nil
		}
		if len(found) > 1 {
			return nil, fault("Two columns match one name", "%q could mean %s or %s. Write the header in full, or rename one of them.", name, found[0], found[1])
		}
	}
	var headers []string
	for _, c := range t.Columns {
		headers = append(headers, c.Header)
	}
	return nil, fault("No such column", "It has no column %q, only %s.\nCorrect the name, or set header_row, delimiter or encoding if these were misread.",
		name, NameList(headers))
}

// NameList quotes names, and shortens a long list.
func NameList(items []string) string {
	return abridged(items, 12, strconv.Quote)
}

// RowList writes "row 3" or "rows 3, 8, 9", and shortens a long list.
func RowList(rows []int) string {
	if len(rows) == 1 {
		return "row " + strconv.Itoa(rows[0])
	}
	return "rows " + abridged(rows, 10, strconv.Itoa)
}

func abridged[T any](items []T, most int, write func(T) string) string {
	var texts []string
	for _, item := range items[:min(len(items), most)] {
		texts = append(texts, write(item))
	}
	if len(items) > most {
		return strings.Join(texts, ", ") + " and " + strconv.Itoa(len(items)-most) + " more"
	}
	return strings.Join(texts, ", ")
}

// unescape takes off the apostrophe that keeps text from being a spreadsheet's formula.
func unescape(cell string) string { return strings.TrimPrefix(cell, "'") }

func count[T any](items []T, is func(T) bool) int {
	n := 0
	for _, item := range items {
		if is(item) {
			n++
		}
	}
	return n
}

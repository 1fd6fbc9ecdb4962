package tabular

import (
	"regexp"
	"slices"
	"strings"
)

var (
	comsolMark    = regexp.MustCompile(`^%\s*(?:Model:.*\.mph|Version:\s+COMSOL)`)
	comsolFact    = regexp.MustCompile(`^%\s*(?:Model|Version|Date|Table|Dimension|Nodes|Elements|Expressions|Description|Length unit):`)
	comsolSection = regexp.MustCompile(`(?m)^% (?:Coordinates|Grid)\s*$`)
	wideGap       = regexp.MustCompile(`\s{2,}|\t`)
	gapAfterUnit  = regexp.MustCompile(`\) ([^@(])`)
)

// quoteComsolHeader rewrites the comments above blank-separated data as a plain header, on the same line.
// COMSOL names its columns in the last of them, with blanks inside the names and no quotes.
func quoteComsolHeader(text string, o Options) (string, error) {
	var comments []string
	data := text
	for strings.HasPrefix(data, "%") || strings.HasPrefix(data, "\n") {
		var line string
		line, data, _ = strings.Cut(data, "\n")
		comments = append(comments, line)
	}
	if strings.TrimSpace(o.Delimiter) != "" {
		return text, nil
	}
	first, _, _ := strings.Cut(data, "\n")
	cells := strings.Fields(first)
	at := width(comments) - 1
	if at < 0 || strings.ContainsAny(first, ",;|\"") || !slices.ContainsFunc(cells, isNumber) || o.HeaderRow > 0 && o.HeaderRow != at+1 {
		return text, nil
	}
	header := comments[at]
	names := wideGap.Split(strings.TrimSpace(header[1:]), -1)
	switch {
	case !slices.ContainsFunc(comments, comsolMark.MatchString):
		// The lines about the model are optional, and then only the wide gaps tell.
		words := strings.Fields(header[1:])
		plain := len(words) == len(cells) || len(attachUnits(words)) == len(cells) || strings.Contains(header, `"`) || strings.Contains(first, "\t")
		if plain || len(names) != len(cells) || len(cells) < 2 || o.Columns != nil || slices.ContainsFunc(names, isNumber) {
			return text, nil
		}
	case comsolSection.MatchString(text):
		return "", fault("Unsupported format", "It is a COMSOL export in sections or on a grid. Export it with the data format Spreadsheet.")
	case comsolFact.MatchString(header), o.Columns != nil && o.HeaderRow == 0:
		return strings.Repeat("\n", len(comments)) + data, nil
	case len(names) != len(cells):
		if names = splitCrowdedHeader(header, first, len(cells)); names == nil && o.Columns != nil {
			return text, nil
		} else if names == nil {
			return "", fault("Cannot split the header", "Row %d does not show where each of its %d names ends. Name them in columns, or export the table as CSV.", at+1, len(cells))
		}
	}
	for j, name := range names {
		names[j] = `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	}
	gap := " "
	if strings.Contains(first, "\t") {
		gap = "\t"
	}
	return strings.Repeat("\n", at) + strings.Join(names, gap) + strings.Repeat("\n", len(comments)-at) + data, nil
}

// splitCrowdedHeader finds n names of which some are too long to leave a wide gap. They
// stand above their values, or else end with their units. It returns nil if neither holds.
func splitCrowdedHeader(header, row string, n int) []string {
	if names := namesAbove([]rune(header), row); len(names) == n {
		return names
	}
	body := strings.TrimSpace(header[1:])
	for _, names := range [][]string{attachUnits(strings.Fields(body)), wideGap.Split(gapAfterUnit.ReplaceAllString(body, ")  $1"), -1)} {
		if len(names) == n {
			return names
		}
	}
	return nil
}

// namesAbove cuts a header where the row's values start, if a word starts at each such place.
func namesAbove(header []rune, row string) []string {
	var names []string
	start := 1
	for i := len(row) - len(strings.TrimLeft(row, " ")) + 2; i < len(row); i++ {
		if row[i] == ' ' || row[i-1] != ' ' {
			continue
		}
		if i >= len(header) || header[i] == ' ' || header[i-1] != ' ' {
			return nil
		}
		names, start = append(names, strings.TrimSpace(string(header[start:i]))), i
	}
	names = append(names, strings.TrimSpace(string(header[start:])))
	if names[0] == "" || slices.ContainsFunc(names, wideGap.MatchString) {
		return nil
	}
	return names
}

package tabular

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	tecplotStart  = regexp.MustCompile(`(?i)^(?:\s*(?:#|(?:title|filetype)\s*=|datasetauxdata\s).*\n)*\s*(?:title\s*=\s*"[^"\n]*"[\s,]*)?variables\s*=`)
	tecplotRecord = regexp.MustCompile(`(?i)^(?:(?:title\s*=\s*"[^"]*"[\s,]*)?(variables)\s*=|(title|filetype)\s*=|(zone|text|geometry|customlabels|datasetauxdata|varauxdata)\b)`)
	tecplotName   = regexp.MustCompile(`"((?:[^"\\]|\\.)*)"|'([^']*)'|([^\s,]+)`)
)

// isTecplot leaves a file to the reader of plain text where the user says how that is to read it.
func isTecplot(data []byte, o Options) bool {
	start, err := decode(bytes.TrimPrefix(data[:min(len(data), 1<<14)], []byte("\ufeff")), o.Encoding)
	return err == nil && o.HeaderRow == 0 && o.Range == "" && tecplotStart.MatchString(start)
}

// A tecplotFile is the variables and zones of a file in Tecplot's ASCII format.
type tecplotFile struct {
	// lists has the names of each VARIABLES record: files that were joined repeat it.
	lists [][]string
	zones []*tecplotZone
	// repeated counts the values that were written as 3*0.5.
	repeated int
}

// parseTecplot takes each point of each zone for a row.
func parseTecplot(data []byte, o Options) (*Table, error) {
	text, err := decode(data, o.Encoding)
	if err != nil {
		return nil, err
	}
	var f tecplotFile
	if err := f.scan(text, o.LastRow); err != nil {
		return nil, err
	}
	if len(f.lists) == 0 || len(f.lists[0]) == 0 {
		return nil, fault("No data", "It has no names after VARIABLES. Check that it is the right file, and last_row if that is set.")
	}
	g := &grid{names: f.lists[0], width: len(f.lists[0])}
	for _, other := range f.lists {
		if !slices.Equal(other, g.names) {
			return nil, fault("Different variables", "It lists the variables %s, and later %s. Keep one list.", NameList(g.names), NameList(other))
		}
	}
	var rows []record
	byLine := true
	for _, z := range f.zones {
		points, err := z.points(g.width)
		if err != nil {
			return nil, err
		}
		rows = append(rows, points...)
	}
	for i, r := range rows {
		byLine = byLine && r.line > 0 && (i == 0 || r.line > rows[i-1].line)
	}
	if !byLine {
		for i := range rows {
			rows[i].line = i + 1
		}
		g.notes = append(g.notes, "Its points have no line each, so rows count them from 1.")
	}
	if len(f.zones) > 1 {
		g.notes = append(g.notes, fmt.Sprintf("The points of its %d zones are taken together.", len(f.zones)))
	}
	g.records, o.LastRow = slices.Values(rows), 0
	return g.table(o)
}

func (f *tecplotFile) scan(text string, lastLine int) error {
	within, number := "", 0
	for line := range strings.Lines(text) {
		if number++; lastLine > 0 && number > lastLine {
			break
		}
		if line = strings.Trim(line, " \t\n,"); line == "" || line[0] == '#' {
			continue
		}
		if m := tecplotRecord.FindStringSubmatch(line); m != nil {
			within, line = strings.ToLower(m[1]+m[2]+m[3]), line[len(m[0]):]
			switch within {
			case "variables":
				f.lists = append(f.lists, nil)
			case "zone":
				f.zones = append(f.zones, &tecplotZone{line: number, header: []string{line}})
				continue
			}
		} else if within != "zone" && within != "geometry" && startsWithNumber(line) {
			// A lone zone needs no ZONE record.
			within, f.zones = "zone", append(f.zones, &tecplotZone{line: number})
		}
		switch within {
		case "variables":
			names := &f.lists[len(f.lists)-1]
			for _, m := range tecplotName.FindAllStringSubmatch(line, -1) {
				*names = append(*names, strings.ReplaceAll(m[1], `\"`, `"`)+m[2]+m[3])
			}
		case "zone":
			if err := f.addZoneLine(line, number); err != nil {
				return err
			}
		}
	}
	return nil
}

func tecplotValues(line string) []string {
	return strings.FieldsFunc(line, func(r rune) bool { return r == ' ' || r == '\t' || r == ',' })
}

func startsWithNumber(line string) bool {
	first := tecplotValues(line)[0]
	return isNumber(first) || isMissing(first)
}

func (f *tecplotFile) addZoneLine(line string, number int) error {
	const mostRepeated = 1 << 22
	z := f.zones[len(f.zones)-1]
	if z.lines == nil && strings.Contains(line, "=") {
		z.header = append(z.header, line)
		return nil
	}
	r := record{line: number}
	for _, value := range tecplotValues(line) {
		before, after, starred := strings.Cut(value, "*")
		times := 1
		if starred {
			if n, err := strconv.Atoi(before); err == nil && n > 0 {
				if n > mostRepeated-f.repeated {
					return fault("Table too large", "Row %d takes the repeated values past the limit of %d. Save the runs as CSV.", number, mostRepeated)
				}
				times, value, f.repeated = n, after, f.repeated+n
			}
		}
		for range times {
			r.cells = append(r.cells, value)
		}
	}
	z.lines = append(z.lines, r)
	return nil
}

package tabular

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A tecplotZone is a ZONE record: the lines of its header, and those of its values.
type tecplotZone struct {
	line   int
	header []string
	lines  []record
}

var zoneSetting = regexp.MustCompile(`(?i)(auxdata\s+)?([\w.]+)\s*=\s*("(?:[^"\\]|\\.)*"|'[^']*'|\([^)]*\)|[^\s,]+)`)

func (z *tecplotZone) settings() map[string]string {
	settings := map[string]string{}
	for _, m := range zoneSetting.FindAllStringSubmatch(strings.ToUpper(strings.Join(z.header, " ")), -1) {
		if m[1] == "" {
			settings[m[2]] = strings.Trim(m[3], `"'`)
		}
	}
	return settings
}

// size returns the points that the header promises, or 0, and whether a mesh follows their values.
func (z *tecplotZone) size(settings map[string]string) (points int, meshed bool, err error) {
	const most = 1 << 31
	counts := []string{settings["I"], settings["J"], settings["K"]}
	if nodes := cmp.Or(settings["NODES"], settings["N"]); nodes != "" {
		counts, meshed = []string{nodes}, true
	}
	for _, text := range slices.DeleteFunc(counts, func(text string) bool { return text == "" }) {
		n, err := strconv.Atoi(text)
		if err != nil || n < 1 || n > most/max(1, points) {
			return 0, false, fault("Damaged zone", "The zone at row %d gives %.20q for a number of points. Correct it.", z.line, text)
		}
		points = max(1, points) * n
	}
	return points, meshed, nil
}

// points returns a record for each point. Its line is 0 in block packing.
func (z *tecplotZone) points(variables int) ([]record, error) {
	settings := z.settings()
	if strings.Contains(settings["VARLOCATION"], "CELLCENTERED") || settings["VARSHARELIST"]+settings["PASSIVEVARLIST"]+settings["D"] != "" {
		return nil, fault("Unsupported zone", "The zone at row %d has variables that are cell-centred, shared or passive.\nSave it with every variable at every point.", z.line)
	}
	n, meshed, err := z.size(settings)
	if err != nil {
		return nil, err
	}
	packing := cmp.Or(settings["DATAPACKING"], settings["F"])
	block := strings.HasSuffix(packing, "BLOCK")
	var values []string
	var lines []int
	for _, r := range z.lines {
		if meshed && len(values) == n*variables {
			break
		}
		// Tecplot's versions differ in their default, and with no count a short line would shift all that follow.
		if len(r.cells) != variables && !block && (packing == "" || n == 0) {
			return nil, fault("Damaged zone", "Row %d has %d values for %d variables.\nCorrect it or, if that is meant, give its zone I and DATAPACKING=POINT or BLOCK.", r.line, len(r.cells), variables)
		}
		for _, value := range r.cells {
			values, lines = append(values, value), append(lines, r.line)
		}
	}
	if n = cmp.Or(n, len(values)/variables); len(values) != n*variables {
		return nil, fault("Damaged zone", "The zone at row %d has %d values, but %d points of %d variables need %d.\nCorrect its size, or write the file again if it was cut short.",
			z.line, len(values), n, variables, n*variables)
	}
	points := make([]record, n)
	for i := range points {
		if !block {
			points[i] = record{line: lines[i*variables], cells: values[i*variables:][:variables]}
			continue
		}
		for j := range variables {
			points[i].cells = append(points[i].cells, values[j*n+i])
		}
	}
	return points, nil
}

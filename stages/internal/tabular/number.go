package tabular

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	widths "golang.org/x/text/width"
)

var missingWords = wordSet(`na n/a n.a. nan -nan +nan nan(ind) -nan(ind) null none nil missing <na> - -- --- – — − . ?
	inf -inf +inf infinity -infinity #n/a #na #nv #div/0! #value! #num! #ref! #name? #null! #uncomputed!`)

func wordSet(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

func isMissing(cell string) bool {
	return cell == "" || missingWords[strings.ToLower(cell)] || strings.EqualFold(unwrap(cell), "nan")
}

var wrapped = regexp.MustCompile(`^(?:(?:np\.float\d\d|array)\(\[*|\[+) *([^][() ]+) *\]*[\])]$`)

// unwrap takes off what Python prints around a lone value: [5.1], array([5.1]) or np.float64(5.1).
func unwrap(cell string) string {
	if !strings.HasSuffix(cell, "]") && !strings.HasSuffix(cell, ")") {
		return cell
	}
	return wrapped.ReplaceAllString(cell, "$1")
}

func isWord(cell string) bool { return !isMissing(cell) && !isNumber(cell) }

// isNumber serves to find the data. There, [1] is the unit of a pure number.
func isNumber(cell string) bool {
	if cell == "[1]" {
		return false
	}
	point, comma := parseBothMarks(cell)
	return !math.IsNaN(point) || !math.IsNaN(comma)
}

// parseBothMarks returns a cell's value where the decimal mark is a point, and where
// it is a comma. Each is NaN if the cell is no finite number when so read.
func parseBothMarks(cell string) (point, comma float64) {
	if v, ok := parsePlain(cell); ok {
		dot := strings.IndexByte(cell, '.')
		if dot < 0 {
			return v, v
		}
		if len(cell)-dot != 4 || cell[0] == '0' {
			return v, math.NaN()
		}
	} else if v, ok := parsePlain(strings.Replace(cell, ",", ".", 1)); ok && (len(cell)-strings.IndexByte(cell, ',') != 4 || cell[0] == '0') {
		return math.NaN(), v
	}
	// [1,5] is a list or a range, so only plain numbers are unwrapped.
	if inner := unwrap(cell); inner != cell {
		if v, ok := parsePlain(inner); ok {
			return v, v
		}
	}
	if cell = widths.Fold.String(cell); !strings.ContainsAny(cell, "0123456789") {
		return math.NaN(), math.NaN()
	}
	cell, shift := stripSymbols(cell)
	return parseFormatted(cell, pointNumber, shift), parseFormatted(cell, commaNumber, shift)
}

// parsePlain reads what programs write. ParseFloat alone would take "inf", "0x1p2" and "1_0" too.
func parsePlain(cell string) (float64, bool) {
	for i := range len(cell) {
		if b := cell[i]; (b < '0' || b > '9') && b != '.' && b != '-' && b != '+' && b != 'e' && b != 'E' {
			return 0, false
		}
	}
	v, err := strconv.ParseFloat(cell, 64)
	return v, err == nil
}

var symbolReplacer = strings.NewReplacer("−", "-", "–", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", "'", "$", "", "€", "", "£", "", "¥", "")

// stripSymbols takes off currency and percent signs and an accountant's brackets or trailing minus.
// shift is the power of ten that they stood for.
func stripSymbols(cell string) (bare string, shift int) {
	cell = strings.TrimSpace(symbolReplacer.Replace(strings.TrimPrefix(cell, "'")))
	if strings.HasPrefix(cell, "(") && strings.HasSuffix(cell, ")") {
		cell = "-" + strings.TrimSpace(cell[1:len(cell)-1])
	}
	if number, ok := strings.CutSuffix(cell, "-"); ok {
		cell = "-" + number
	}
	if number, ok := strings.CutSuffix(cell, "%"); ok {
		return strings.TrimSpace(number), -2
	}
	return cell, 0
}

var pointNumber, commaNumber = numberPattern(`\.`, `,`), numberPattern(`,`, `\.`)

// numberPattern captures sign, whole part, fraction and exponent. Fortran writes D
// for E, and drops the letter before three digits.
func numberPattern(mark, group string) *regexp.Regexp {
	whole := `\d*|[1-9]\d{0,2}(?:[ '` + group + `]\d{3})+|[1-9]\d?(?:` + group + `\d\d)+` + group + `\d{3}`
	return regexp.MustCompile(`^([-+]?)(` + whole + `)(?:` + mark + `(\d*)|` + mark + `(\d+)([-+]\d{3})$)?(?:[eEdD]([-+]?\d{1,4}))?$`)
}

var groupMarks = strings.NewReplacer(",", "", ".", "", " ", "", "'", "")

func parseFormatted(cell string, pattern *regexp.Regexp, shift int) float64 {
	m := pattern.FindStringSubmatch(cell)
	if m == nil {
		return math.NaN()
	}
	exponent, _ := strconv.Atoi(m[5] + m[6]) // 0 where there is none
	v, err := strconv.ParseFloat(m[1]+groupMarks.Replace(m[2])+"."+m[3]+m[4]+"e"+strconv.Itoa(exponent+shift), 64)
	if err != nil {
		return math.NaN()
	}
	return v
}

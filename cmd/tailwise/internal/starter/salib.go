package starter

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/stages"
)

// A parameter is a row "name v1 v2 [group [dist]]" of a SALib parameter file.
type parameter struct {
	line                int
	name, group, family string
	a, b                float64
}

// parseSALib returns nil unless every row is a parameter with a name of its own.
func parseSALib(text string) []parameter {
	var parameters []parameter
	seen := map[string]bool{}
	for i, line := range strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), "\n") {
		fields := splitFields(line)
		if strings.Join(fields, "") == "" {
			continue
		}
		p, ok := parseParameter(fields)
		if !ok || seen[p.name] {
			return nil
		}
		p.line, seen[p.name] = i+1, true
		parameters = append(parameters, p)
	}
	return parameters
}

var (
	inQuotes   = regexp.MustCompile(`(?:^|[\s,;])("(?:[^"]|"")*"|'[^']*')`)
	nonBlanks  = regexp.MustCompile(`\S+`)
	commaPoint = regexp.MustCompile(`^[-+]?\d+,\d+([eE][-+]?\d+)?$`)
)

// splitFields cuts a line, less its comment, at semicolons, commas, tabs or blanks that are not in quotes.
func splitFields(line string) (fields []string) {
	hidden := []byte(line)
	for _, at := range inQuotes.FindAllStringSubmatchIndex(line, -1) {
		copy(hidden[at[2]:], strings.Repeat("q", at[3]-at[2]))
	}
	bare, _, _ := strings.Cut(string(hidden), "#")
	delimiter := ""
	switch tabbed := strings.Split(strings.TrimSpace(bare), "\t"); {
	case strings.Count(bare, ";") >= 2:
		delimiter = ";"
	case len(tabbed) >= 3 && !slices.Contains(tabbed[:3], "") && !strings.Contains(bare, ",\t"):
		delimiter = "\t"
	case strings.Contains(bare, ","):
		delimiter = ","
	}
	if delimiter == "" {
		for _, at := range nonBlanks.FindAllStringIndex(bare, -1) {
			fields = append(fields, unquote(line[at[0]:at[1]]))
		}
		return fields
	}
	for field := range strings.SplitSeq(bare, delimiter) {
		text := unquote(strings.TrimSpace(line[:len(field)]))
		if delimiter == ";" && commaPoint.MatchString(text) {
			text = strings.Replace(text, ",", ".", 1)
		}
		if line = line[min(len(field)+1, len(line)):]; text != "" || fields != nil || delimiter != "\t" {
			fields = append(fields, text)
		}
	}
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields
}

func unquote(field string) string {
	if n := len(field); n >= 2 && field[0] == field[n-1] && strings.ContainsAny(field[:1], `"'`) {
		return strings.TrimSpace(strings.ReplaceAll(field[1:n-1], `""`, `"`))
	}
	return field
}

func parseParameter(fields []string) (parameter, bool) {
	if len(fields) < 3 || len(fields) > 5 {
		return parameter{}, false
	}
	fields = append(fields, "", "")
	var values [5]float64
	var numeric [5]bool
	for j := range values {
		v, err := strconv.ParseFloat(fields[j], 64)
		values[j], numeric[j] = v, err == nil && !math.IsNaN(v) && !math.IsInf(v, 0)
	}
	p := parameter{name: fields[0], a: values[1], b: values[2], group: fields[3], family: strings.ToLower(fields[4])}
	if p.group == "NA" {
		p.group = ""
	}
	// A group may be called 1 or 2, but 0.37 is a measurement.
	return p, p.name != "" && !numeric[0] && numeric[1] && numeric[2] && values[3] == math.Trunc(values[3]) && !numeric[4]
}

// fixed reports whether the row has equal bounds.
func (p parameter) fixed() bool {
	return p.a == p.b && slices.Contains([]string{"", "unif", "logunif"}, p.family)
}

// distribution also returns a typical spread, for the placeholder formula.
func (p parameter) distribution() (d stages.Distribution, spread float64, err error) {
	d.Params, spread = []float64{p.a, p.b}, p.b-p.a
	switch p.family {
	case "", "unif":
		d.Family = "uniform"
	case "logunif":
		d.Family = "loguniform"
	case "norm":
		d.Family, spread = "normal", 4*p.b
	case "lognorm":
		d.Family, spread = "lognormal", math.Exp(p.a+2*p.b)-math.Exp(p.a-2*p.b)
	case "triang":
		if p.b < 0 || p.b > 1 {
			return d, 0, fmt.Errorf("For triang, SALib's first number is the upper bound, and its second the peak as a fraction of that, so %v must lie between 0 and 1. "+
				"The lower bound is 0.\nFor other bounds, use a list with the header name,lower,mode,upper.", p.b)
		}
		d.Family, d.Params, spread = "triangular", []float64{0, p.a * p.b, p.a}, p.a
	case "weibull":
		d.Family, spread = "weibull", p.b
	default:
		return d, 0, fmt.Errorf("%q is not unif, logunif, norm, lognorm, triang or weibull.", p.family)
	}
	return d, spread, stages.CheckDistribution(d)
}

var salibFamilies = strings.Fields("unif logunif norm lognorm triang weibull")

func fromSALib(source Source, parameters []parameter) (text string, notes []string, err error) {
	var inputs []listedInput
	for _, p := range parameters {
		input := listedInput{name: p.name, group: p.group}
		if p.fixed() {
			input.law, input.spread = fixedAt(p.a), 1
		} else if input.law, input.spread, err = p.distribution(); err != nil {
			return "", nil, fmt.Errorf("%s, line %d, read as a SALib parameter: %w%s", source.Path, p.line, err, p.misplacedFamily())
		}
		if slip := p.misplacedFamily(); slip != "" {
			notes = append(notes, fmt.Sprintf("Warning: %s, on line %d, is uniform.%s", p.name, p.line, slip))
		}
		inputs = append(inputs, input)
	}
	text, more := placeholderStudy(inputs, "a SALib parameter file")
	return text, append(notes, more...), nil
}

// misplacedFamily returns a sentence on a distribution that stands in the group's place, or "".
func (p parameter) misplacedFamily() string {
	word := strings.ToLower(p.group)
	if p.family != "" || !slices.Contains(salibFamilies, word) && !slices.Contains([]string{"uniform", "loguniform", "normal", "lognormal", "triangular"}, word) {
		return ""
	}
	return fmt.Sprintf(" %q is its group, as the fourth column is in SALib. For a distribution, write NA before it.", p.group)
}

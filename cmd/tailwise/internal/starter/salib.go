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
		line, _, _ = strings.Cut(line, "#")
		if strings.TrimSpace(line) == "" {
			continue
		}
		p, ok := parseParameter(line)
		if !ok || seen[p.name] {
			return nil
		}
		p.line, seen[p.name] = i+1, true
		parameters = append(parameters, p)
	}
	return parameters
}

func parseParameter(line string) (parameter, bool) {
	fields := strings.Fields(line)
	if strings.Contains(line, ",") {
		fields = strings.Split(line, ",")
	} else if tabbed := strings.Split(strings.TrimSpace(line), "\t"); len(tabbed) >= 3 && !slices.Contains(tabbed[:3], "") {
		fields = tabbed
	}
	if len(fields) < 3 || len(fields) > 5 {
		return parameter{}, false
	}
	fields = append(fields, "", "")
	var values [5]float64
	var numeric [5]bool
	for j := range values {
		fields[j] = strings.Trim(fields[j], " \t\"")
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
		d.Family, d.Params, spread = "triangular", []float64{0, p.a * p.b, p.a}, p.a
	case "weibull":
		d.Family, spread = "weibull", p.b
	default:
		return d, 0, fmt.Errorf("%q is not unif, logunif, norm, lognorm, triang or weibull.", p.family)
	}
	return d, spread, stages.CheckDistribution(d)
}

func fromSALib(source Source, parameters []parameter) (text string, notes []string, err error) {
	var inputs, terms []string
	taken := map[string]bool{}
	for _, p := range parameters {
		if isIdentifier(p.name) {
			taken[p.name] = true
		}
	}
	groups := map[string]string{}
	for _, p := range parameters {
		if _, named := groups[p.group]; !named && p.group != "" {
			groups[p.group] = identifier(p.group, "group_", taken)
		}
	}
	for i, p := range parameters {
		d, spread, err := p.distribution()
		if err != nil && !p.fixed() {
			return "", nil, fmt.Errorf("%s, line %d, read as a SALib parameter: %w", source.Path, p.line, err)
		}
		name, settings := p.name, []setting{{"distribution", d.String()}}
		if p.fixed() {
			settings, spread = []setting{{"value", strconv.FormatFloat(p.a, 'g', -1, 64)}}, 1
		}
		if !isIdentifier(name) {
			name, settings = identifier(name, "x_", taken), append(settings, setting{"description", quote(p.name)})
			notes = append(notes, fmt.Sprintf("%q is called %s.", p.name, name))
		}
		if p.group != "" && !p.fixed() {
			settings = append(settings, setting{"group", quote(groups[p.group])})
		}
		inputs = append(inputs, block("input "+quote(name), settings...))
		terms = append(terms, fmt.Sprintf("%s / %.3g", name, spread*float64(i+1)))
	}
	output := identifier("placeholder", "", taken)
	text = "# Inputs from a SALib parameter file.\n" + strings.Join(inputs, "") + fmt.Sprintf(`
# PLACEHOLDER: this formula is made up, so that the study runs. Its results say
# nothing about your problem. Put your own formula or command in its place.
model "placeholder" {
  output %s {
    value = (
      %s
    )
  }
}
`, quote(output), strings.Join(terms, " +\n      ")) + modelStudy("placeholder", output, max(200, 25*len(inputs)))
	return text, append(notes, "It was read as a SALib parameter file. The model is a PLACEHOLDER: put yours in its place."), nil
}

var (
	notInName = regexp.MustCompile(`[^\pL\d_]+`)
	reserved  = slices.Concat(strings.Fields("var local each input model study pi true false null for if in"), stages.Kinds(), stages.Shorthands())
)

func isIdentifier(name string) bool {
	return name != "" && !notInName.MatchString(name) && (name[0] < '0' || name[0] > '9') && !slices.Contains(reserved, name)
}

// identifier makes a new name, which a formula can use, out of any text.
func identifier(text, prefix string, taken map[string]bool) string {
	base := strings.Trim(notInName.ReplaceAllString(text, "_"), "_")
	if !isIdentifier(base) || taken[base] {
		base = prefix + base
	}
	name := base
	for n := 2; taken[name]; n++ {
		name = fmt.Sprintf("%s_%d", base, n)
	}
	taken[name] = true
	return name
}

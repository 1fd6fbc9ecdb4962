package starter

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/stages"
)

// A listedInput is an input as a file gives it. spread is its typical range, for the placeholder formula.
type listedInput struct {
	name, group, unit, description string
	law                            stages.Distribution
	spread                         float64
}

// fixedAt stands for an input with equal bounds. It has no family.
func fixedAt(value float64) stages.Distribution { return stages.Distribution{Params: []float64{value}} }

// placeholderStudy returns a study of a made-up formula of the inputs. origin says what their file is.
func placeholderStudy(listed []listedInput, origin string) (text string, notes []string) {
	var inputs, terms []string
	taken := map[string]bool{}
	for _, p := range listed {
		if isIdentifier(p.name) {
			taken[p.name] = true
		}
	}
	groups := map[string]string{}
	for _, p := range listed {
		if _, named := groups[p.group]; !named && p.group != "" {
			groups[p.group] = identifier(p.group, "group_", taken)
		}
	}
	for i, p := range listed {
		name, fixed := p.name, p.law.Family == ""
		settings := []setting{{"value", strconv.FormatFloat(p.law.Params[0], 'g', -1, 64)}}
		if !fixed {
			settings = []setting{{"distribution", p.law.String()}}
		}
		if !isIdentifier(name) {
			name, p.description = identifier(name, "x_", taken), cmp.Or(p.description, p.name)
			notes = append(notes, fmt.Sprintf("%q is called %s.", p.name, name))
		}
		for _, s := range []setting{{"unit", p.unit}, {"description", p.description}} {
			if s.value != "" && s.value != "-" {
				settings = append(settings, setting{s.name, quote(s.value)})
			}
		}
		if p.group != "" && !fixed {
			settings = append(settings, setting{"group", quote(groups[p.group])})
		}
		inputs = append(inputs, block("input "+quote(name), settings...))
		terms = append(terms, fmt.Sprintf("%s / %.3g", name, p.spread*float64(i+1)))
	}
	output := identifier("placeholder", "", taken)
	text = "# Inputs from " + origin + ".\n" + strings.Join(inputs, "") + fmt.Sprintf(`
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
	return text, append(notes, "It was read as "+origin+". The model is a PLACEHOLDER: put yours in its place.")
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

package hclspec

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/tailwise-uq/tailwise/stages"
)

// An instance is one turn of a for_each.
type instance struct {
	key   string
	value cty.Value
}

// validKey keeps an address safe to type in a shell and to use as a file name.
var validKey = regexp.MustCompile(`^[\pL\pN_-][\pL\pM\pN_.+-]*$`)

func (l *loader) forEach(e hclsyntax.Expression) ([]instance, bool) {
	v, ok := l.eval(e, nil)
	if !ok {
		return nil, false
	}
	instances, ok := l.instancesIn(v, e.Range())
	return instances, ok && l.checkKeys(instances, e.Range())
}

func (l *loader) instancesIn(v cty.Value, at hcl.Range) (instances []instance, ok bool) {
	switch references := blockInstances(v); {
	case len(references) > 0:
		for _, r := range references {
			instances = append(instances, instance{r.key, referenceVal(r)})
		}
	case isMap(v):
		for key, value := range v.Elements() {
			instances = append(instances, instance{key.AsString(), value})
		}
		slices.SortStableFunc(instances, func(a, b instance) int { return compareNaturally(a.key, b.key) })
	case isList(v):
		for _, item := range v.AsValueSlice() {
			key, ok := keyName(item)
			if !ok {
				l.errorf(at, "Invalid for_each",
					"An item of the list becomes a key, so it must be a string or a number, but one is %s. Name the items in a map: { a = ..., b = ... }.", describe(item))
				return nil, false
			}
			instances = append(instances, instance{key, item})
		}
	case isString(v) && l.reportQuotedReference(stages.Text(v.AsString()), at):
		return nil, false
	default:
		l.errorf(at, "Invalid for_each", "for_each takes a list of strings or numbers, a map, or a block that has for_each itself, but this is %s.", describe(v))
		return nil, false
	}
	return instances, true
}

func (l *loader) checkKeys(instances []instance, at hcl.Range) bool {
	seen := map[string]bool{}
	for _, each := range instances {
		switch {
		case len(each.key) > maxNameBytes || !validKey.MatchString(each.key):
			l.errorf(at, "Invalid key",
				"%q cannot be part of an address. Use up to %d bytes of letters, digits and _ - . +, with no point or plus at the start.",
				abridge(each.key), maxNameBytes)
			return false
		case seen[each.key]:
			l.errorf(at, "Duplicate key", "for_each has %q twice. Remove one, or use distinct(...).", each.key)
			return false
		}
		seen[each.key] = true
	}
	return true
}

// blockInstances returns the instances in their block's order, if v holds only
// instances of one for_each block under their own keys.
func blockInstances(v cty.Value) []reference {
	if !isMap(v) {
		return nil
	}
	var references []reference
	for key, value := range v.Elements() {
		r, ok := asReference(value)
		if !ok || r.block == "" || r.key != key.AsString() || len(references) > 0 && r.block != references[0].block {
			return nil
		}
		references = append(references, r)
	}
	slices.SortFunc(references, func(a, b reference) int { return cmp.Compare(a.index, b.index) })
	return references
}

var (
	keyPiece  = regexp.MustCompile(`\d+(?:\.\d+)?|\D`)
	numberKey = regexp.MustCompile(`^-?\d+(?:\.\d+)?(?:e[-+]?\d+)?$`)
)

// compareNaturally orders keys with the numbers in them taken by value: a_40
// before a_100, and 0.05 before 0.1. Keys that are numbers come first.
func compareNaturally(a, b string) int {
	switch x, y := numberKey.MatchString(a), numberKey.MatchString(b); {
	case x && y:
		return compareNumbers(a, b)
	case x:
		return -1
	case y:
		return 1
	}
	return slices.CompareFunc(keyPiece.FindAllString(a, -1), keyPiece.FindAllString(b, -1), func(x, y string) int {
		if numberKey.MatchString(x) && numberKey.MatchString(y) {
			return compareNumbers(x, y)
		}
		return strings.Compare(x, y)
	})
}

func compareNumbers(a, b string) int {
	x, _ := strconv.ParseFloat(a, 64)
	y, _ := strconv.ParseFloat(b, 64)
	return cmp.Compare(x, y)
}

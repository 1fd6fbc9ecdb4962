package stage

import (
	"maps"
	"slices"
	"strconv"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
)

// A Setting is the value given to an attribute: a Number, Text, Bool, List,
// Map, Marginal, *Stage, *Model or Invalid.
type Setting interface {
	// describe names the value in a message.
	describe() string
}

type (
	// Number is a numeric Setting.
	Number float64
	// Text is a string Setting.
	Text string
	// Bool is a true or false Setting.
	Bool bool
	// List is a Setting made of others.
	List []Setting
	// Map is a Setting made of others by name.
	Map map[string]Setting
	// Marginal is a Setting that is the distribution of one input.
	Marginal struct{ Distribution dist.Spec }
	// Invalid stands for a Setting whose error has been reported already.
	Invalid struct{}
)

func (n Number) describe() string   { return "the number " + phrase.Exact(float64(n)) }
func (t Text) describe() string     { return "the text " + strconv.Quote(string(t)) }
func (b Bool) describe() string     { return strconv.FormatBool(bool(b)) }
func (l List) describe() string     { return "a list of " + phrase.Counted(len(l), "item") }
func (Map) describe() string        { return "a map" }
func (m Marginal) describe() string { return "the distribution " + m.Distribution.String() }
func (Invalid) describe() string    { return "an invalid value" }
func (s *Stage) describe() string   { return s.address }
func (m *Model) describe() string   { return "model." + m.name }

// isInvalid reports whether any part of a setting is Invalid.
func isInvalid(s Setting) bool {
	switch s := s.(type) {
	case Invalid, nil:
		return true
	case *Stage:
		return s == nil
	case *Model:
		return s == nil
	case Map:
		return slices.ContainsFunc(slices.Collect(maps.Values(s)), isInvalid)
	case List:
		return slices.ContainsFunc(s, isInvalid)
	}
	return false
}

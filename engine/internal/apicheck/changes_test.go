package apicheck

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"testing"
)

// toyModule is the source of an internal and a public package.
const toyModule = `package inner
type Spec struct { Family string; Limit *Limit }
type Limit struct { Low float64 }
func (l Limit) Width() float64
---
package toy
import "inner"
const Most = 3
var Default Options
type Spec = inner.Spec
type Options struct { Jobs int "json:\"jobs\""; base }
type base struct { Seed int }
type Store interface { Get(key string) []byte }
type Setting interface { Text() string; setting() }
type Word string
func (Word) Text() string
func (Word) setting()
type Stage struct { Name string }
func (s *Stage) Run(jobs int) error
func (s Stage) Kind() string
func New(spec Spec, more ...Setting) *Stage
func First[T any](items []T) T { return items[0] }
`

type importerFunc func(path string) (*types.Package, error)

func (f importerFunc) Import(path string) (*types.Package, error) { return f(path) }

func toyAPI(t *testing.T, source string) *api {
	var last *types.Package
	config := types.Config{IgnoreFuncBodies: true, Importer: importerFunc(func(string) (*types.Package, error) { return last, nil })}
	for text := range strings.SplitSeq(source, "---\n") {
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, "toy.go", text, 0)
		check(t, err)
		path := module + "toy"
		if file.Name.Name != "toy" {
			path += "/internal/" + file.Name.Name
		}
		last, err = config.Check(path, files, []*ast.File{file}, nil)
		check(t, err)
	}
	return newAPI([]*types.Package{last})
}

func TestOnlyChangesThatBreakUsersAreReported(t *testing.T) {
	const stage = "type Stage struct { Name string }\nfunc (s *Stage) Run(jobs int) error\nfunc (s Stage) Kind() string\n"
	listing := toyAPI(t, toyModule).listing()
	for name, c := range map[string]struct {
		edits []string // old and new text, in pairs
		want  string   // part of the line that breaks; empty if none does
	}{
		"parameter renamed":        {[]string{"jobs int", "cores int", "T any](items []T) T", "E any](items []E) E"}, ""},
		"type moved behind alias":  {[]string{stage, "type Stage = inner.Step\n", "---", strings.ReplaceAll(stage, "Stage", "Step") + "---"}, ""},
		"internal package renamed": {[]string{"inner", "law"}, ""},
		"internal type renamed":    {[]string{"*Limit", "*Bound", "type Limit", "type Bound", "l Limit", "l Bound"}, ""},
		"internal type made known": {[]string{"const", "type Bound = inner.Limit\nconst"}, ""},
		"field added":              {[]string{"Name string", "Name string; Size int"}, ""},
		"receiver made a value":    {[]string{"s *Stage", "s Stage"}, ""},
		"sealed interface grown":   {[]string{"setting() }", "setting(); size() }\nfunc (Word) size()"}, ""},

		"function lost":           {[]string{"func New", "func Make"}, "toy.New: func"},
		"parameter changed":       {[]string{"jobs int", "jobs uint"}, "pointer method Run"},
		"parameter of other type": {[]string{"spec Spec", "spec Options"}, "toy.New: func"},
		"no longer variadic":      {[]string{"...Setting", "[]Setting"}, "toy.New: func"},
		"constraint narrowed":     {[]string{"T any", "T comparable"}, "toy.First: func"},
		"constant changed":        {[]string{"Most = 3", "Most = 4"}, "toy.Most: const"},
		"variable changed":        {[]string{"Default Options", "Default *Options"}, "toy.Default: var"},
		"alias made a new type":   {[]string{"Spec = inner.Spec", "Spec inner.Limit"}, "toy.Spec: field Family"},
		"field lost":              {[]string{"Name string", "name string"}, "toy.Stage: field Name"},
		"promoted field lost":     {[]string{"Seed int", "seed int"}, "promoted field Seed"},
		"tag changed":             {[]string{`jobs\"`, `cores\"`}, "field Jobs"},
		"no longer comparable":    {[]string{"Name string", "Name string; rows []int"}, "toy.Stage: comparable"},
		"receiver made a pointer": {[]string{"s Stage", "s *Stage"}, "toy.Stage: method Kind"},
		"underlying type changed": {[]string{"Word string", "Word int"}, "toy.Word: type string"},
		"interface grown":         {[]string{"[]byte }", "[]byte; Close() }"}, "needs only {Get}"},
		"interface sealed":        {[]string{"[]byte }", "[]byte; close() }"}, "needs only {Get}"},
		"no longer implements":    {[]string{"func (Word) setting()", ""}, "toy.Word: implements toy.Setting"},
		"aliased type's field":    {[]string{"Family string", "Family int"}, "toy.Spec: field Family"},
		"internal type's field":   {[]string{"Low float64", "Least float64"}, "inner.Limit: field Low"},
		"internal type's method":  {[]string{"Width()", "Span()"}, "inner.Limit: method Width"},
	} {
		t.Run(name, func(t *testing.T) {
			edited := toyModule
			for i := 0; i < len(c.edits); i += 2 {
				if !strings.Contains(edited, c.edits[i]) {
					t.Fatalf("the source has no %q", c.edits[i])
				}
				edited = strings.ReplaceAll(edited, c.edits[i], c.edits[i+1])
			}
			got := strings.Join(toyAPI(t, edited).breaks(listing), "\n")
			if (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
				t.Errorf("want %q, got:\n%s", c.want, got)
			}
		})
	}
}

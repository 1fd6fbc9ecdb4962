package apicheck

import (
	"fmt"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// An api is what the public packages export.
type api struct {
	objects map[string]types.Object // by name, such as "stages.Stage"
	sealed  []*types.Named          // the interfaces that only the module can implement
}

func newAPI(public []*types.Package) *api {
	a := &api{objects: map[string]types.Object{}}
	for _, p := range public {
		for _, name := range p.Scope().Names() {
			object := p.Scope().Lookup(name)
			if !object.Exported() {
				continue
			}
			a.objects[qualifiedName(object)] = object
			if named := declaredType(object); named != nil && isSealed(named) && !slices.Contains(a.sealed, named) {
				a.sealed = append(a.sealed, named)
			}
		}
	}
	return a
}

func qualifiedName(object types.Object) string {
	return strings.TrimPrefix(object.Pkg().Path(), module) + "." + object.Name()
}

// declaredType returns the module's type that object declares or is an alias of, or nil.
func declaredType(object types.Object) *types.Named {
	_, isType := object.(*types.TypeName)
	if named, ok := types.Unalias(object.Type()).(*types.Named); ok && isType && isOurs(named) && named.TypeArgs() == nil {
		return named
	}
	return nil
}

// listing has a line for each fact about each exported name. The types that
// have no public name follow, each after a line that mentions it.
func (a *api) listing() string {
	subjects, objects := slices.Sorted(maps.Keys(a.objects)), maps.Clone(a.objects)
	names := map[*types.Named]string{}
	for _, name := range subjects {
		if named := declaredType(objects[name]); named != nil && (names[named] == "" || named.Obj() == objects[name]) {
			names[named] = name
		}
	}
	var out strings.Builder
	for i := 0; i < len(subjects); i++ {
		for _, f := range a.facts(objects[subjects[i]]) {
			for _, named := range f.mentions {
				if names[named] == "" {
					name := qualifiedName(named.Obj())
					names[named], objects[name], subjects = name, named.Obj(), append(subjects, name)
				}
			}
			fmt.Fprintf(&out, "%s: %s\n", subjects[i], f.format(names))
		}
	}
	return out.String()
}

// breaks returns a message for each line of a listing that no longer holds.
//
// Types are compared by identity, not by where they are declared. A public name
// stands for the type that it has today, and any other name for the type found
// in the place where the listing first mentions it.
func (a *api) breaks(listing string) (broken []string) {
	objects := maps.Clone(a.objects)
	for line := range strings.SplitSeq(strings.TrimSpace(listing), "\n") {
		subject, claim, _ := strings.Cut(line, ": ")
		if objects[subject] == nil {
			broken = append(broken, "lost "+line)
		} else if !slices.ContainsFunc(a.facts(objects[subject]), func(f fact) bool { return f.matches(claim, objects) }) {
			broken = append(broken, "lost or changed "+line)
		}
	}
	return broken
}

// matches reports whether claim is this fact. If so, it adds to objects the types that claim is the first to name.
func (f fact) matches(claim string, objects map[string]types.Object) bool {
	found := map[string]types.Object{}
	pieces := strings.Split(f.text, placeholder)
	for i, named := range f.mentions {
		rest, ok := strings.CutPrefix(claim, pieces[i])
		end := strings.IndexAny(rest+" ", " ,;()[]{}")
		name := rest[:end]
		known := objects[name]
		if known == nil {
			known = found[name]
		}
		if !ok || !strings.Contains(name, ".") || known != nil && declaredType(known) != named {
			return false
		}
		if known == nil {
			if !isHidden(name) {
				return false
			}
			found[name] = named.Obj()
		}
		claim = rest[end:]
	}
	if claim != pieces[len(pieces)-1] {
		return false
	}
	maps.Copy(objects, found)
	return true
}

// isHidden reports whether a listing's name is one that users cannot write.
func isHidden(name string) bool {
	path, local, _ := strings.Cut(name, ".")
	return !strings.Contains(local, ".") && (strings.Contains(path+"/", "/internal/") || !token.IsExported(local))
}

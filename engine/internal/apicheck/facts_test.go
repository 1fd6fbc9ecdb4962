package apicheck

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
)

// A fact is one thing about a name that a user's code may rely on.
type fact struct {
	text     string         // with a placeholder for each of the module's types
	mentions []*types.Named // those types, in order
}

const placeholder = "\x00"

func (f fact) format(names map[*types.Named]string) string {
	text := f.text
	for _, named := range f.mentions {
		text = strings.Replace(text, placeholder, names[named], 1)
	}
	return text
}

// newFact joins strings and types.
func newFact(parts ...any) (f fact) {
	f.add(parts...)
	return f
}

func isOurs(named *types.Named) bool {
	return named.Obj().Pkg() != nil && strings.HasPrefix(named.Obj().Pkg().Path(), module)
}

func isSealed(t types.Type) bool {
	iface, ok := t.Underlying().(*types.Interface)
	return ok && slices.ContainsFunc(slices.Collect(iface.Methods()), func(m *types.Func) bool { return !m.Exported() })
}

func (a *api) facts(object types.Object) []fact {
	switch object := object.(type) {
	case *types.Const:
		return []fact{newFact("const ", object.Type(), " = ", object.Val().ExactString())}
	case *types.Var:
		return []fact{newFact("var ", object.Type())}
	case *types.Func:
		return []fact{newFact(object.Type())}
	}
	named := declaredType(object)
	if named == nil {
		return []fact{newFact("type = ", object.Type())}
	}
	return slices.Concat(structureFacts(named), methodFacts(named), a.implementsFacts(named))
}

func structureFacts(named *types.Named) (facts []fact) {
	if named.TypeParams() != nil {
		facts = append(facts, newFact("type parameters ", named.TypeParams()))
	}
	switch underlying := named.Underlying().(type) {
	case *types.Struct:
		facts = append(facts, newFact("type struct"))
		if types.Comparable(named) {
			facts = append(facts, newFact("comparable"))
		}
		for i := range underlying.NumFields() {
			if underlying.Field(i).Exported() {
				f := newFact("field ")
				f.addField(underlying, i)
				facts = append(facts, f)
			}
		}
		for _, field := range promotedFields(named, underlying, map[*types.Struct]bool{}) {
			facts = append(facts, newFact("promoted field ", field.Name(), " ", field.Type()))
		}
	case *types.Interface:
		facts = append(facts, newFact("type interface"))
		if !isSealed(named) {
			// One more method would break the types that users wrote for it.
			var names []string
			for method := range underlying.Methods() {
				names = append(names, method.Name())
			}
			facts = append(facts, newFact("needs only {", strings.Join(names, ", "), "}"))
		}
	default:
		facts = append(facts, newFact("type ", underlying))
	}
	return facts
}

// promotedFields returns the exported fields that outer gets from what s embeds.
func promotedFields(outer types.Type, s *types.Struct, seen map[*types.Struct]bool) (fields []*types.Var) {
	seen[s] = true
	for field := range s.Fields() {
		if selected, path, _ := types.LookupFieldOrMethod(outer, true, nil, field.Name()); selected == field && len(path) > 1 {
			fields = append(fields, field)
		}
		inner := field.Type().Underlying()
		if pointer, ok := inner.(*types.Pointer); ok {
			inner = pointer.Elem().Underlying()
		}
		if inner, ok := inner.(*types.Struct); ok && field.Embedded() && !seen[inner] {
			fields = append(fields, promotedFields(outer, inner, seen)...)
		}
	}
	return fields
}

// methodFacts lists a value's methods for its pointer too, so that a receiver may become a value.
func methodFacts(named *types.Named) (facts []fact) {
	add := func(kind string, receiver types.Type) {
		for method := range types.NewMethodSet(receiver).Methods() {
			if method.Obj().Exported() {
				facts = append(facts, newFact(kind, method.Obj().Name(), " ", method.Type()))
			}
		}
	}
	add("method ", named)
	add("pointer method ", types.NewPointer(named))
	return facts
}

// implementsFacts covers the unexported methods that let a type stand for a sealed interface.
func (a *api) implementsFacts(named *types.Named) (facts []fact) {
	for _, sealed := range a.sealed {
		if named != sealed && types.AssignableTo(named, sealed) {
			facts = append(facts, newFact("implements ", sealed))
		}
		if types.AssignableTo(types.NewPointer(named), sealed) {
			facts = append(facts, newFact("pointer implements ", sealed))
		}
	}
	return facts
}

// add writes strings as they are, and types much as Go does, but without aliases or the names of parameters.
func (f *fact) add(parts ...any) {
	for _, part := range parts {
		switch t := part.(type) {
		case string:
			f.text += t
		case *types.Alias:
			f.add(types.Unalias(t))
		case *types.Basic:
			f.add(types.Typ[t.Kind()].Name())
		case *types.Named:
			f.addNamed(t)
		case *types.Pointer:
			f.add("*", t.Elem())
		case *types.Slice:
			f.add("[]", t.Elem())
		case *types.Array:
			f.add(fmt.Sprintf("[%d]", t.Len()), t.Elem())
		case *types.Map:
			f.add("map[", t.Key(), "]", t.Elem())
		case *types.Chan:
			f.add([]string{types.SendRecv: "chan ", types.SendOnly: "chan<- ", types.RecvOnly: "<-chan "}[t.Dir()], t.Elem())
		case *types.Signature:
			f.addSignature(t)
		case *types.Struct:
			f.addList("struct{", t.NumFields(), "}", func(i int) { f.addField(t, i) })
		case *types.Interface:
			if !t.IsMethodSet() {
				f.add(t.String())
				continue
			}
			f.addList("interface{", t.NumMethods(), "}", func(i int) { f.add(t.Method(i).Name(), " ", t.Method(i).Type()) })
		case *types.TypeParam:
			f.add(fmt.Sprint("$", t.Index()))
		case *types.TypeParamList:
			f.addList("[", t.Len(), "]", func(i int) { f.add(t.At(i), " ", t.At(i).Constraint()) })
		default:
			panic(fmt.Sprintf("cannot list a %T", t))
		}
	}
}

func (f *fact) addList(open string, n int, end string, addItem func(int)) {
	f.add(open)
	for i := range n {
		if i > 0 {
			f.add(", ")
		}
		addItem(i)
	}
	f.add(end)
}

func (f *fact) addNamed(t *types.Named) {
	switch {
	case isOurs(t):
		f.add(placeholder)
		f.mentions = append(f.mentions, t.Origin())
	case t.Obj().Pkg() == nil:
		f.add(t.Obj().Name())
	default:
		f.add(qualifiedName(t.Obj()))
	}
	if args := t.TypeArgs(); args != nil {
		f.addList("[", args.Len(), "]", func(i int) { f.add(args.At(i)) })
	}
}

func (f *fact) addField(s *types.Struct, i int) {
	f.add(s.Field(i).Name(), " ", s.Field(i).Type())
	if s.Field(i).Embedded() {
		f.add(" embedded")
	}
	if s.Tag(i) != "" {
		f.add(" `", s.Tag(i), "`")
	}
}

func (f *fact) addSignature(t *types.Signature) {
	f.add("func")
	if t.TypeParams() != nil {
		f.add(t.TypeParams())
	}
	params, results := t.Params(), t.Results()
	f.addList("(", params.Len(), ")", func(i int) {
		if t.Variadic() && i == params.Len()-1 {
			f.add("...", params.At(i).Type().(*types.Slice).Elem())
		} else {
			f.add(params.At(i).Type())
		}
	})
	if results.Len() == 1 {
		f.add(" ", results.At(0).Type())
	} else if results.Len() > 1 {
		f.addList(" (", results.Len(), ")", func(i int) { f.add(results.At(i).Type()) })
	}
}

package hclspec

import (
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/tailwise-uq/tailwise/stages"
)

// A place is where a stage comes from.
type place struct {
	block *hclsyntax.Block
	key   string
}

// A stageBlock is a block of any of stages.Kinds.
type stageBlock struct {
	*loader
	block   *hclsyntax.Block
	address string
	// attributes are those that the kind knows, in file order.
	attributes []*hclsyntax.Attribute
	// meant are the attributes that were misspelt.
	meant []string
}

func (l *loader) declareStage(b *hclsyntax.Block) {
	s := &stageBlock{loader: l, block: b, address: b.Type + "." + b.Labels[0]}
	if n := l.declare(b.Type, b.Labels[0], b.DefRange(), s.build); n != nil {
		l.stageBlocks, l.plainStages = append(l.stageBlocks, n), append(l.plainStages, b)
	}
}

// build returns a reference or, under for_each, an object of them.
func (s *stageBlock) build() (cty.Value, bool) {
	instances, ok := s.instances()
	if !ok {
		return cty.NilVal, false
	}
	references := map[string]cty.Value{}
	for i, each := range instances {
		if s.key = each.key; each.key == "" {
			return referenceVal(reference{target: s.stage(s.address, each), address: s.address}), true
		}
		stage := s.stage(s.address+"."+each.key, each)
		references[each.key] = referenceVal(reference{target: stage, address: stage.Address(), block: s.address, key: each.key, index: i})
	}
	return cty.ObjectVal(references), true
}

// instances checks the block's body. Without for_each it has one instance, with no key.
func (s *stageBlock) instances() ([]instance, bool) {
	if s.scope() == nil {
		return nil, false
	}
	known := stages.Attributes(s.block.Type)
	s.meant = s.checkBody(s.block, append(slices.Clone(known), "for_each"))
	s.attributes = slices.DeleteFunc(inFileOrder(s.block.Body.Attributes), func(a *hclsyntax.Attribute) bool {
		return !slices.Contains(known, a.Name)
	})
	forEach := s.block.Body.Attributes["for_each"]
	if forEach == nil && !slices.Contains(s.meant, "for_each") {
		if !s.admit(1, s.block.DefRange()) {
			return nil, false
		}
		return []instance{{}}, true
	}
	s.meant = slices.DeleteFunc(s.meant, func(name string) bool { return name == "for_each" })
	// Names are checked once for the block, even if it has no instances.
	for _, a := range s.attributes {
		s.context(a.Expr, bindings{"each": cty.DynamicVal})
	}
	if forEach == nil {
		return nil, false
	}
	instances, ok := s.forEach(forEach.Expr)
	if !ok || !s.admit(len(instances), forEach.SrcRange) {
		return nil, false
	}
	return instances, true
}

// admit counts stages against the limit, and reports the first to pass it.
func (l *loader) admit(n int, at hcl.Range) bool {
	if l.stageCount <= maxStages && l.stageCount+n > maxStages {
		l.errorf(at, "Too many stages", "A study may have at most %d stages, instances of for_each included. Split it into several files.", maxStages)
	}
	l.stageCount += n
	return l.stageCount <= maxStages
}

func (s *stageBlock) stage(address string, each instance) *stages.Stage {
	settings := s.settings(each)
	s.implyDesign(settings)
	stage, problems := stages.New(s.block.Type, address, settings, s.scope())
	s.reportProblems(problems, settings)
	s.study.Stages = append(s.study.Stages, stage)
	s.study.places[address] = place{s.block, s.key}
	return stage
}

func (s *stageBlock) settings(each instance) map[string]stages.Setting {
	var bound bindings
	if each.key != "" {
		bound = bindings{"each": cty.ObjectVal(map[string]cty.Value{"key": cty.StringVal(each.key), "value": each.value})}
	}
	settings := map[string]stages.Setting{}
	for _, name := range s.meant {
		if name != "" {
			settings[name] = stages.Invalid{}
		}
	}
	for _, a := range s.attributes {
		switch v, ok := s.eval(a.Expr, bound); {
		case !ok:
			settings[a.Name] = stages.Invalid{}
		case !v.IsNull():
			settings[a.Name] = s.setting(a, v)
		}
	}
	return settings
}

func (s *stageBlock) reportProblems(problems []*stages.Problem, settings map[string]stages.Setting) {
	for _, p := range problems {
		at := rangeOf(s.block, p.Attribute)
		if !s.reportQuotedReference(settings[p.Attribute], at) {
			s.errorf(at, p.Summary, "%s", p.Detail)
		}
	}
}

func (l *loader) setting(a *hclsyntax.Attribute, v cty.Value) stages.Setting {
	if r, ok := asReference(v); ok {
		return r.target
	}
	if d, ok := asDistribution(v); ok {
		return stages.Marginal{Distribution: d}
	}
	switch {
	case v.IsNull():
		l.errorf(a.Expr.Range(), "Null in a list", "%s has a null item. Leave it out.", a.Name)
	case v.Type() == cty.Number:
		return stages.Number(float(v))
	case v.Type() == cty.String:
		return stages.Text(v.AsString())
	case v.Type() == cty.Bool:
		return stages.Bool(v.True())
	case isList(v):
		list := stages.List{}
		for _, item := range v.AsValueSlice() {
			list = append(list, l.setting(a, item))
		}
		return list
	case len(blockInstances(v)) > 0:
		first := blockInstances(v)[0]
		l.errorf(a.Expr.Range(), "Reference needs a key",
			"%s stands for several stages. Pick one, as in %[1]s[%q], or add for_each = %[1]s here and use each.value.",
			first.block, first.key)
	case isMap(v):
		items := stages.Map{}
		for key, item := range v.Elements() {
			items[key.AsString()] = l.setting(a, item)
		}
		return items
	default:
		l.errorf(a.Expr.Range(), "Wrong type of value", "%s cannot take %s.", a.Name, describe(v))
	}
	return stages.Invalid{}
}

// reportQuotedReference explains a refused setting such as "sample.train". Only
// the stage knows whether text is welcome: it is, for one, as a stream's name.
func (l *loader) reportQuotedReference(refused stages.Setting, at hcl.Range) bool {
	switch s := refused.(type) {
	case stages.List:
		return slices.ContainsFunc(s, func(item stages.Setting) bool { return l.reportQuotedReference(item, at) })
	case stages.Text:
		if root, _, dotted := strings.Cut(string(s), "."); dotted && isRoot(root) {
			l.errorf(at, "Reference in quotes", "In quotes this is only text. Write %s without them.", abridge(string(s)))
			return true
		}
	}
	return false
}

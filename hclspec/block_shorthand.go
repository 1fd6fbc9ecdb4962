package hclspec

import (
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/tailwise-uq/tailwise/stages"
)

// A shorthandBlock is a block of any of stages.Shorthands. The stages that it
// stands for take its name: KIND.NAME.STEP, or KIND.NAME.KEY.STEP under for_each.
type shorthandBlock struct {
	stageBlock
	node *node
	// made holds the references to its stages, by kind, key of for_each and step.
	made map[string]map[string]map[string]cty.Value
}

func (l *loader) declareShorthand(b *hclsyntax.Block) {
	s := &shorthandBlock{
		stageBlock: stageBlock{loader: l, block: b, address: b.Type + "." + b.Labels[0]},
		made:       map[string]map[string]map[string]cty.Value{},
	}
	if s.node = l.declare(b.Type, b.Labels[0], b.DefRange(), s.build); s.node != nil {
		l.stageBlocks = append(l.stageBlocks, s.node)
		l.shorthands[b.Labels[0]] = s
	}
}

func (s *shorthandBlock) build() (cty.Value, bool) {
	instances, ok := s.instances()
	for _, each := range instances {
		s.key = each.key
		ok = s.expand(each) && ok
	}
	return cty.EmptyObjectVal, ok
}

// expand adds the stages of one instance.
func (s *shorthandBlock) expand(each instance) bool {
	name := s.node.name
	if each.key != "" {
		name += "." + each.key
	}
	settings := s.settings(each)
	made, problems := stages.Expand(s.block.Type, name, settings, s.scope())
	s.reportProblems(problems, settings)
	// The instance was counted as one stage already.
	if len(made) == 0 || !s.admit(len(made)-1, s.block.DefRange()) {
		return false
	}
	ok := true
	for i, stage := range made {
		kind := stage.Kind()
		ok = s.ownsName(kind) && ok
		s.study.Stages = append(s.study.Stages, stage)
		s.study.places[stage.Address()] = place{s.block, each.key}
		if s.made[kind] == nil {
			s.made[kind] = map[string]map[string]cty.Value{}
		}
		if s.made[kind][each.key] == nil {
			s.made[kind][each.key] = map[string]cty.Value{}
		}
		block := kind + "." + name
		step := strings.TrimPrefix(stage.Address(), block+".")
		s.made[kind][each.key][step] = referenceVal(reference{target: stage, address: stage.Address(), block: block, key: step, index: i})
	}
	return ok
}

// ownsName reports a block of the study's own that is named as the stages of a kind are.
func (s *shorthandBlock) ownsName(kind string) bool {
	other := s.nodes[kind+"."+s.node.name]
	if other != nil && other.at.Start.Line > 0 {
		s.errorf(other.at, "Name is taken",
			"The %s block on line %d names its own stages %s.*, so no %s block can be called %q. Rename one of the two.",
			s.block.Type, s.node.at.Start.Line, other.address, kind, s.node.name)
	}
	return other == nil
}

// mayReferToStages reports whether a reference that starts with root can mean the block's
// stages. In its own attributes it cannot: there, table.flow is a block that is missing.
func (s *shorthandBlock) mayReferToStages(root string) bool {
	inside := len(s.building) > 0 && s.building[len(s.building)-1] == s.node
	return !inside && slices.Contains(stages.Kinds(), root)
}

// lookup returns the node that a reference such as fit.flow starts with, or reports why not.
func (s *shorthandBlock) lookup(kind string, at hcl.Range) *node {
	switch {
	case !s.resolve(s.node, at):
		return nil
	case isShorthand(kind):
		s.errorf(at, "Reference to a shorthand", "%s stands for many stages. Refer to one of them, such as %s; `tailwise plan` lists them.", s.address, s.example())
		return nil
	case s.made[kind] == nil:
		s.errorf(at, "Unknown name", "There is no %s.%s: %s makes no %[1]s stage.", kind, s.node.name, s.address)
		return nil
	}
	n := &node{name: s.node.name, finished: true, ok: true}
	instances := map[string]cty.Value{}
	for key, steps := range s.made[kind] {
		instances[key] = cty.ObjectVal(steps)
	}
	var single bool
	if n.value, single = instances[""]; !single {
		n.value = cty.ObjectVal(instances)
	}
	return n
}

// example returns the address of one of the block's results.
func (s *shorthandBlock) example() string {
	i := slices.IndexFunc(s.study.Stages, func(stage *stages.Stage) bool {
		return s.study.places[stage.Address()].block == s.block && !stage.Auxiliary()
	})
	if i < 0 {
		return "KIND." + s.node.name + ".STEP"
	}
	return s.study.Stages[i].Address()
}

// isBrokenShorthand reports whether a shorthand block of this name was refused
// outright, which excuses the references to its stages.
func (l *loader) isBrokenShorthand(name string) bool {
	return l.shorthands[name] == nil && slices.ContainsFunc(stages.Shorthands(), func(kind string) bool { return l.nodes[kind+"."+name] != nil })
}

func isShorthand(blockType string) bool { return slices.Contains(stages.Shorthands(), blockType) }

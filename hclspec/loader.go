package hclspec

import (
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/tailwise-uq/tailwise/stages"
)

// A loader holds the state of one call of Parse.
type loader struct {
	reporter
	options Options
	study   *Study
	meter   meter
	// mended holds the places of slips, in file order.
	mended []hcl.Range

	nodes map[string]*node // by address
	// declared has the nodes under each root, such as "var" or "fit", in file order.
	declared map[string][]*node
	building []*node
	// stageBlocks are the nodes of all kinds of stage, in file order.
	stageBlocks []*node
	// plainStages are the blocks of those that are no shorthand.
	plainStages []*hclsyntax.Block
	// shorthands are the blocks that stand for several kinds of stage, by name.
	shorthands map[string]*shorthandBlock
	// inputScope is nil until every input is built.
	inputScope *stages.Scope
	stageCount int
	// inputs has those that are built, by name.
	inputs       map[string]builtInput
	correlations []*hclsyntax.Block
	constraints  []*hclsyntax.Block
	copula       *node
	// outputIndex finds a name in study.Outputs.
	outputIndex map[string]int
	// markedTerms holds what the markers in commands stand for.
	markedTerms map[string]stages.ProgramTerm
}

func newLoader(s *source, opts Options) *loader {
	return &loader{
		reporter: reporter{source: s, first: map[fault]int{}},
		options:  opts,
		study: &Study{
			Path: s.path, Text: s.text, Seed: 1, Replicates: 1,
			Variables: map[string]string{}, Overridden: map[string]string{}, Written: map[string]string{}, source: s, places: map[string]place{},
		},
		nodes:       map[string]*node{},
		declared:    map[string][]*node{},
		shorthands:  map[string]*shorthandBlock{},
		inputs:      map[string]builtInput{},
		outputIndex: map[string]int{},
	}
}

// A blockType says how a top-level block enters the graph.
type blockType struct {
	name string
	// root is the first word of a reference to the block, or "" if it has no label.
	root    string
	declare func(*loader, *hclsyntax.Block)
}

func blockTypes() []blockType {
	types := []blockType{
		{"study", "", (*loader).declareStudy},
		{"variable", "var", (*loader).declareVariable},
		{"locals", "", (*loader).declareLocals},
		{"input", "input", (*loader).declareInput},
		{"correlation", "", (*loader).declareCorrelation},
		{"constraint", "", (*loader).declareConstraint},
		{"model", "model", (*loader).declareModel},
		{"executor", "executor", (*loader).declareExecutor},
	}
	for _, kind := range stages.Kinds() {
		types = append(types, blockType{kind, kind, (*loader).declareStage})
	}
	for _, kind := range stages.Shorthands() {
		types = append(types, blockType{kind, kind, (*loader).declareShorthand})
	}
	return types
}

func (l *loader) load() {
	body := l.parse()
	if body == nil {
		return
	}
	l.declareBlocks(body)
	l.checkVarOptions()
	l.resolveAll(l.declared["var"])
	l.resolveAll(l.declared["study"])
	l.applyStudyOptions()
	l.scope()
	l.resolveAll(l.declared["model"])
	l.resolveAll(l.declared["executor"])
	l.resolveAll(l.stageBlocks)
	l.checkTasks()
	l.resolveAll(l.declared["local"])
}

func (l *loader) declareBlocks(body *hclsyntax.Body) {
	for _, a := range inFileOrder(body.Attributes) {
		l.errorf(a.NameRange, "Attribute outside a block",
			"%s must stand inside a block. A value of your own goes in locals { ... }, and seed and replicates in study { ... }.", abridge(a.Name))
	}
	types := blockTypes()
	var names []string
	for _, t := range types {
		names = append(names, t.name)
	}
	var misspelt []*hclsyntax.Block
	for _, b := range body.Blocks {
		i := slices.Index(names, b.Type)
		if i < 0 {
			l.errorf(b.TypeRange, "Unknown type of block", "There is no block type %q.%s", abridge(b.Type), l.advise(expandVarBlockType(b.Type), names))
			misspelt = append(misspelt, b)
			continue
		}
		if l.checkLabels(b, types[i].root != "" || (b.Type == "correlation" || b.Type == "constraint") && len(b.Labels) > 0) {
			types[i].declare(l, b)
		} else {
			misspelt = append(misspelt, b)
		}
	}
	for _, b := range misspelt {
		meant := slices.Index(names, stages.Suggest(expandVarBlockType(b.Type), names))
		if meant >= 0 {
			l.declareAsBroken(types[meant], b)
		}
	}
}

// expandVarBlockType lets a var block be taken for a misspelt variable.
func expandVarBlockType(blockType string) string {
	if blockType == "var" {
		return "variable"
	}
	return blockType
}

// declareAsBroken declares what a wrong block was meant to declare, so that
// references to it raise no errors of their own.
func (l *loader) declareAsBroken(t blockType, b *hclsyntax.Block) {
	switch {
	case t.name == "locals":
		for _, a := range inFileOrder(b.Body.Attributes) {
			l.declareBroken("local", a.Name)
		}
	case t.root != "" && len(b.Labels) > 0:
		l.declareBroken(t.root, b.Labels[0])
	case t.name == "input":
		l.declareBroken(t.root, "")
	}
}

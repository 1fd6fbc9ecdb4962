package history

import (
	"cmp"
	"slices"

	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// outline describes a study for its run's record.
func outline(study *hclspec.Study) store.Outline {
	o := store.Outline{Inputs: outlineInputs(study)}
	for _, output := range study.Outputs {
		o.Outputs = append(o.Outputs, store.Quantity{Name: output.Name, Unit: output.Unit, Description: output.Description})
	}
	for _, stage := range study.Stages {
		n := store.Node{Address: stage.Address(), Kind: stage.Kind(), Program: stage.ProgramDigest(),
			Shorthand: study.Shorthand(stage), Auxiliary: stage.Auxiliary(), Quiet: stage.Quiet()}
		for _, up := range stage.Upstream() {
			n.Upstream = append(n.Upstream, up.Address())
		}
		for _, file := range stage.Files() {
			n.Files = append(n.Files, file.Path)
			o.Files = append(o.Files, store.File{Path: file.Path, Hash: file.Hash, Size: file.Size, Executable: file.Executable, Read: file.Content})
		}
		o.Graph = append(o.Graph, n)
	}
	slices.SortStableFunc(o.Files, func(a, b store.File) int { return cmp.Compare(a.Path, b.Path) })
	o.Files = slices.CompactFunc(o.Files, func(a, b store.File) bool { return a.Path == b.Path })
	return o
}

// outlineInputs lists the inputs of tables too, which may have no block.
func outlineInputs(study *hclspec.Study) []store.Quantity {
	declared := map[string]store.Quantity{}
	for _, input := range study.Inputs {
		q := store.Quantity{Unit: input.Unit, Description: input.Description, Group: input.Group}
		if input.Distribution.Family != "" {
			q.Distribution = input.Distribution.String()
		}
		declared[input.Name] = q
	}
	var inputs []store.Quantity
	for _, name := range stages.InputOrder(study.Inputs, study.Stages) {
		q := declared[name]
		q.Name = name
		inputs = append(inputs, q)
	}
	return inputs
}

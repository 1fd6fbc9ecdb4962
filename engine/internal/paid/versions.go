package paid

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tailwise-uq/tailwise/engine/internal/runstore"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// A Version is what one of today's programs was in a past run.
type Version struct {
	Run  store.Run
	Node store.Node
	// Renamed gives today's name for each input that had another.
	Renamed map[string]string
}

// Versions returns the other versions that a program has had, newest first, back to the last one that
// finished the study or was accepted. runs are the study's, oldest first.
func Versions(runs []store.Run, study *hclspec.Study, p runstore.Program) (versions []Version) {
	// A variable may be part of the command, and then its values are no versions of each other.
	if alike := slices.DeleteFunc(slices.Clone(runs), func(run store.Run) bool { return !maps.Equal(run.Start.Variables, study.Variables) }); len(alike) < len(runs) {
		if versions = Versions(alike, study, p); versions != nil {
			return versions
		}
	}
	inputs := stages.InputOrder(study.Inputs, study.Stages)
	for _, run := range slices.Backward(runs) {
		renamed, matched := Renames(run.Start.Inputs, inputs)
		found := false
		for _, n := range forerunners(run.Start.Graph, study, p) {
			if !matched || n.Program == p.Digest && len(renamed) == 0 {
				continue
			}
			found = true
			if !slices.ContainsFunc(versions, func(v Version) bool { return v.Node.Program == n.Program && maps.Equal(v.Renamed, renamed) }) {
				versions = append(versions, Version{run, n, renamed})
			}
		}
		if found && (run.IsAcceptance() && accepts(run, versions) || run.End != nil && run.End.Outcome == "done" && run.Start.Targets == nil) {
			break
		}
	}
	return versions
}

// accepts reports whether the run gave runs to one of the versions.
func accepts(run store.Run, versions []Version) bool {
	return slices.ContainsFunc(run.Start.Shared, func(s store.Sharing) bool {
		return s.Time.Equal(run.Start.Time) && slices.ContainsFunc(versions, func(v Version) bool { return v.Node.Program == s.To })
	})
}

// forerunners returns the nodes of a past graph whose place the program has today: those of its blocks
// or, if it has only new blocks, those whose block and program have both gone.
func forerunners(graph []store.Node, study *hclspec.Study, p runstore.Program) []store.Node {
	blocks := Blocks(study)
	var same, gone []store.Node
	for _, n := range graph {
		switch block := find(blocks, cmp.Or(n.Shorthand, n.Address)); {
		case n.Program == "":
		case block != nil && block.Stages[0].ProgramDigest() == p.Digest:
			same = append(same, n)
		case block == nil && !slices.ContainsFunc(blocks, func(b *Block) bool { return b.Stages[0].ProgramDigest() == n.Program }):
			gone = append(gone, n)
		}
	}
	if same != nil {
		return same
	}
	return gone
}

// Renames takes the inputs that have gone to be those that have come, in file order, and gives
// today's name by the old one. matched is false if inputs were added or removed.
func Renames(then []store.Quantity, now []string) (renamed map[string]string, matched bool) {
	var gone []string
	come := slices.Clone(now)
	for _, input := range then {
		if i := slices.Index(come, input.Name); i >= 0 {
			come = slices.Delete(come, i, i+1)
		} else {
			gone = append(gone, input.Name)
		}
	}
	if len(gone) != len(come) {
		return nil, false
	}
	renamed = map[string]string{}
	for i, name := range gone {
		renamed[name] = come[i]
	}
	return renamed, true
}

// Package paid finds the runs of programs that a study has paid for, and the blocks of
// today's study that they belong to.
package paid

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/engine/internal/outcome"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// A Point has a value for each input, sorted by name.
type Point = []stages.NamedValue

// ID is equal for equal points.
func ID(p Point) string { return stages.RunKey("", p) }

// A Batch is the points that one replicate of one stage gave a program in a past run.
// Not all of them need have been run.
type Batch struct {
	Address   string
	Replicate int
	// Block is the address of the stage's shorthand or else its own, and From that of its points.
	Block, From string
	// Program is the digest that the program had.
	Program string
	// Points have today's names for the inputs, and are nil if inputs were added, removed or fixed at other values.
	// Keys names their runs.
	Points [][]stages.NamedValue
	Keys   []string
	// Renamed is set if an input has another name today.
	Renamed bool
	// Recent is set if no later run has finished the whole study, and Queued if the last run left jobs on a cluster.
	Recent, Queued bool
	// Heir is the block of today's study that takes the place of Block, or nil.
	Heir *Block
}

// A Block is a shorthand of today's study that runs a program, or a single stage that does.
type Block struct {
	Address string
	Stages  []*stages.Stage
}

// Blocks returns those of a study, in its order.
func Blocks(study *hclspec.Study) (blocks []*Block) {
	for _, stage := range study.Stages {
		if !stage.RunsProgram() {
			continue
		}
		address := cmp.Or(study.Shorthand(stage), stage.Address())
		if find(blocks, address) == nil {
			blocks = append(blocks, &Block{Address: address})
		}
		block := find(blocks, address)
		block.Stages = append(block.Stages, stage)
	}
	return blocks
}

func find(blocks []*Block, address string) *Block {
	if i := slices.IndexFunc(blocks, func(b *Block) bool { return b.Address == address }); i >= 0 {
		return blocks[i]
	}
	return nil
}

// Read returns the batches of a study, those of the newest run first: the recent ones, or all.
// Their heirs are among blocks. Batches whose points are no longer in the store are left out.
func Read(st *store.Store, study *hclspec.Study, blocks []*Block, all bool) ([]*Batch, error) {
	runs, err := st.Runs()
	if err != nil && !errors.As(err, new(*store.DamageError)) {
		return nil, err
	}
	runs = StudyRuns(st, study, runs)
	r := &reader{store: st, inputs: stages.InputOrder(study.Inputs, study.Stages), fixed: study.Fixed, seen: map[string]bool{}}
	recent := true
	for i, run := range slices.Backward(runs) {
		before := len(r.batches)
		if err := r.addRun(runs[:i+1]); err != nil {
			return nil, err
		}
		for _, b := range r.batches[before:] {
			b.Recent, b.Queued = recent, i == len(runs)-1 && run.End != nil && run.End.Outcome == "detached"
		}
		if recent = recent && (run.End == nil || run.End.Outcome != "done" || run.Start.Targets != nil); !recent && !all {
			break
		}
	}
	setHeirs(r.batches, blocks)
	return r.batches, nil
}

type reader struct {
	store   *store.Store
	inputs  []string // today's, in file order
	fixed   []stages.FixedInput
	seen    map[string]bool
	batches []*Batch
}

// addRun adds the batches of the last of some runs.
func (r *reader) addRun(runs []store.Run) error {
	run := runs[len(runs)-1]
	for replicate := range max(run.Start.Replicates, 1) {
		for _, n := range run.Start.Graph {
			if n.Program == "" || n.Upstream == nil {
				continue
			}
			b := &Batch{Address: n.Address, Replicate: replicate, Block: cmp.Or(n.Shorthand, n.Address), From: n.Upstream[0], Program: n.Program}
			hash := artifactAt(runs, b.From, replicate)
			name := fmt.Sprint(b.Address, " ", replicate, b.Program, hash)
			if hash == "" || r.seen[name] {
				continue
			}
			r.seen[name] = true
			artifact, err := outcome.Load(r.store, hash)
			if errors.As(err, new(*store.DamageError)) {
				continue
			} else if err != nil {
				return err
			}
			r.setPoints(b, artifact.Points(), run.Start.Outline)
			r.batches = append(r.batches, b)
		}
	}
	return nil
}

// artifactAt returns the hash of a stage's artifact in the last of some runs, or "".
// A killed run has no record of its cached stages, so the run before it is asked.
func artifactAt(runs []store.Run, address string, replicate int) string {
	for _, run := range slices.Backward(runs) {
		records := run.Stages()
		if i := slices.IndexFunc(records, func(s store.StageRecord) bool { return s.Address == address && s.Replicate == replicate }); i >= 0 {
			return records[i].Artifact
		} else if run.End != nil {
			break
		}
	}
	return ""
}

// setPoints gives the points today's names for the inputs.
func (r *reader) setPoints(b *Batch, points []Point, then store.Outline) {
	renamed, matched := Renames(then.Inputs, r.inputs)
	fixed := fixedValues(then)
	matched = matched && len(fixed) == len(r.fixed) &&
		!slices.ContainsFunc(r.fixed, func(f stages.FixedInput) bool { return !slices.Contains(fixed, f.NamedValue) })
	for _, p := range points {
		b.Keys = append(b.Keys, stages.RunKey(b.Program, slices.SortedFunc(slices.Values(slices.Concat(p, fixed)), byName)))
		if !matched {
			continue
		}
		for j, v := range p {
			if name, found := renamed[v.Name]; found {
				p[j].Name, b.Renamed = name, true
			}
		}
		slices.SortFunc(p, byName)
		b.Points = append(b.Points, p)
	}
}

func byName(a, b stages.NamedValue) int { return strings.Compare(a.Name, b.Name) }

// fixedValues reads those of a past run. They are in its runs' keys, but in no table.
func fixedValues(then store.Outline) (values Point) {
	for _, q := range then.Fixed {
		v := stages.NamedValue{Name: q.Name}
		// The text is one or the other, and what fails to parse is left empty.
		v.Value, _ = strconv.ParseFloat(q.Distribution, 64)
		v.Label, _ = strconv.Unquote(q.Distribution)
		values = append(values, v)
	}
	return values
}

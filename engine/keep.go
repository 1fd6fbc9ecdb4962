package engine

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/engine/internal/paid"
	"github.com/tailwise-uq/tailwise/engine/internal/runstore"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// pointsSuffix ends the name of every file that Keep makes. A model's files never take one in.
const pointsSuffix = ".points.csv"

// A Pin is the start file of one extremum block, with all the points that it has paid for.
type Pin struct {
	// Block is the address of the block, without any key of for_each.
	Block string `json:"block"`
	// File is what the block's start should say, and Named whether it does so already.
	File  string `json:"file"`
	Named bool   `json:"-"`
	// Points counts the rows of Content, and Added those that the block's start lacks.
	Points  int    `json:"points"`
	Added   int    `json:"added"`
	Content []byte `json:"-"`
}

// Keep returns a Pin for each extremum block that has a start or has paid for runs of a
// program, before or after an edit. It writes nothing.
//
// The block's kept points come first, then those of the newest run. Points of a run that
// another has superseded come last, if the program and the inputs' law can still use them.
func Keep(ctx context.Context, study *hclspec.Study, st *store.Store) ([]Pin, error) {
	programs := stages.NewPrograms(stages.ProgramOptions{Store: runstore.New(st, study), Spool: st.Spool()})
	defer programs.Close()
	blocks := slices.DeleteFunc(paid.Blocks(study), func(b *paid.Block) bool { return b.Stages[0].Start() == nil })
	batches, err := paid.Read(st, study, paid.Blocks(study), true)
	if err != nil {
		return nil, err
	}
	var lists []*pointList
	for _, block := range blocks {
		start := block.Stages[0].Start()
		address := strings.TrimSuffix(block.Address, "."+start.Instance)
		if len(lists) == 0 || lists[len(lists)-1].block != address {
			lists = append(lists, &pointList{block: address, seen: map[string]bool{}})
		}
		list := lists[len(lists)-1]
		list.addStart(start)
		batches := slices.DeleteFunc(slices.Clone(batches), func(b *paid.Batch) bool { return b.Heir == nil || b.Heir.Address != block.Address })
		if err := list.addPaid(ctx, start, batches, st, programs); err != nil {
			return nil, err
		}
	}
	return pins(study, lists), nil
}

// A pointList gathers the points of every instance of one block.
type pointList struct {
	block  string
	files  []string // those that the instances name
	points []stages.KeptPoint
	added  int
	seen   map[string]bool
}

func (l *pointList) add(p stages.KeptPoint) (added bool) {
	name := fmt.Sprint(p.Instance, " ", p.Replicate, paid.ID(p.Inputs))
	if added = !l.seen[name]; added {
		l.seen[name], l.points = true, append(l.points, p)
	}
	return added
}

func (l *pointList) addStart(start *stages.Start) {
	if !slices.Contains(l.files, start.File) {
		l.files = append(l.files, start.File)
	}
	for _, p := range start.Points {
		if p.Instance == "" {
			p.Instance = start.Instance
		}
		l.add(p)
	}
}

func (l *pointList) addPaid(ctx context.Context, start *stages.Start, batches []*paid.Batch, st *store.Store, programs *stages.Programs) error {
	var points []stages.KeptPoint
	for _, b := range batches {
		runs, err := b.Runs(ctx, st, programs)
		if err != nil {
			return err
		}
		for _, run := range runs {
			// Unless failed points are dropped they run again, so nothing is saved by keeping them.
			if run.Point != nil && (run.Good || start.Drop) && (b.Recent || run.Current && start.Reaches(run.Point)) {
				points = append(points, stages.KeptPoint{Instance: start.Instance, Replicate: b.Replicate, Inputs: run.Point})
			}
		}
	}
	if !slices.ContainsFunc(points, func(p stages.KeptPoint) bool { return start.Reaches(p.Inputs) }) {
		return nil
	}
	for _, p := range points {
		if l.add(p) {
			l.added++
		}
	}
	return nil
}

func pins(study *hclspec.Study, lists []*pointList) (pins []Pin) {
	for _, l := range lists {
		if l.points == nil {
			continue
		}
		pin := Pin{Block: l.block, File: l.files[0], Points: len(l.points), Added: l.added}
		shared := slices.ContainsFunc(lists, func(other *pointList) bool { return other != l && slices.Contains(other.files, pin.File) })
		// A file that a person wrote, or that another block reads, is left as it is.
		if pin.Named = l.added == 0 || len(l.files) == 1 && strings.HasSuffix(pin.File, pointsSuffix) && !shared; !pin.Named {
			pin.File = unusedName(study.Path, l.block)
		}
		pin.Content = stages.StartFile(l.points, stages.InputOrder(study.Inputs, nil))
		pins = append(pins, pin)
	}
	return pins
}

// unusedName returns STUDY.NAME.points.csv, with a number if the study's folder has such a file.
func unusedName(studyPath, block string) string {
	_, name, _ := strings.Cut(block, ".")
	stem := strings.TrimSuffix(filepath.Base(studyPath), ".hcl") + "." + name
	file := stem + pointsSuffix
	for n := 2; ; n++ {
		if _, err := os.Lstat(filepath.Join(filepath.Dir(studyPath), file)); err != nil {
			return file
		}
		file = fmt.Sprint(stem, ".", n, pointsSuffix)
	}
}

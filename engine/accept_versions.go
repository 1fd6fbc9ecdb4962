package engine

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/engine/internal/cachekey"
	"github.com/tailwise-uq/tailwise/engine/internal/paid"
	"github.com/tailwise-uq/tailwise/engine/internal/runstore"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// offer returns a program with the runs of the versions that have these digests, or nil if it would gain no good one.
func offer(st *store.Store, p runstore.Program, renamed map[string]string, digests ...string) (*EditedProgram, error) {
	h := stages.NewHandover(p.Stages)
	for _, digest := range digests {
		keys, err := st.ModelRunKeys(digest)
		if err == nil {
			err = h.Offer(runstore.Plain(st), digest, keys, renamed)
		}
		if err != nil {
			return nil, err
		}
	}
	if h.Gain() == 0 {
		return nil, nil
	}
	return &EditedProgram{Model: h.Model(), From: digests[0], To: p.Digest, Runs: h.Gain(), handover: h, renamed: renamed, offered: digests}, nil
}

// uncheckedRuns returns a program with the runs that it took over from the first release, or nil.
func uncheckedRuns(st *store.Store, p runstore.Program) (*EditedProgram, error) {
	released, _ := p.Stages[0].FirstReleased()
	if unchecked, err := runstore.Unchecked(runstore.Plain(st), p.Digest); !unchecked || err != nil {
		return nil, err
	}
	edited, err := offer(st, p, nil, cmp.Or(released, p.Digest), p.Digest)
	if edited != nil {
		edited.Upgrade = true
		for _, name := range runstore.NewlyTracked(p.Stages[0]) {
			edited.Changes = append(edited.Changes, name+" is newly tracked")
		}
	}
	return edited, err
}

// warnOfUnchecked warns of runs that were made when some of a program's files were in no key.
func (c *cache) warnOfUnchecked(warnings map[*stages.Stage][]string) error {
	runs := runstore.New(c.store, c.study)
	for _, p := range runstore.Programs(c.study) {
		names := runstore.NewlyTracked(p.Stages[0])
		if names == nil {
			continue
		}
		if unchecked, err := runstore.Unchecked(runs, p.Digest); err != nil {
			return err
		} else if !unchecked {
			continue
		}
		for _, stage := range p.Stages {
			warnings[stage] = append(warnings[stage], fmt.Sprintf("Stored runs of %s are reused that an earlier release made without tracking %s. "+
				"They are wrong if that was edited since. `tailwise accept` checks them.", stages.NewHandover(p.Stages).Model(), strings.Join(names, ", ")))
		}
	}
	return nil
}

// richestVersion returns a program with the runs of the version that has most to give, or nil.
// A run that was stopped after an edit leaves a newer version that has few.
func richestVersion(st *store.Store, p runstore.Program, versions []paid.Version) (best *EditedProgram, err error) {
	for _, v := range versions {
		edited, err := offer(st, p, v.Renamed, v.Node.Program)
		if err == nil && edited != nil && (best == nil || edited.Runs > best.Runs) {
			best = edited
			best.Changes, err = changesSince(st, v, p.Stages[0])
		}
		if err != nil {
			return nil, err
		}
	}
	return best, nil
}

// changesSince names what differs between a version and a stage's program.
func changesSince(st *store.Store, v paid.Version, stage *stages.Stage) (changes []string, err error) {
	for _, old := range slices.Sorted(maps.Keys(v.Renamed)) {
		changes = append(changes, fmt.Sprintf("input %s renamed to %s", old, v.Renamed[old]))
	}
	then := map[string]store.File{}
	for _, file := range v.Run.Start.Files {
		if slices.Contains(v.Node.Files, file.Path) {
			then[file.Path] = file
		}
	}
	for _, file := range stage.Files() {
		switch old, existed := then[file.Path]; {
		case !existed && slices.Contains(runstore.NewlyTracked(stage), file.Path):
			changes = append(changes, file.Path+" is newly tracked")
		case !existed:
			changes = append(changes, file.Path+" added")
		case old.Hash != file.Hash:
			changes = append(changes, file.Path+" changed")
		case old.Executable != file.Executable:
			changes = append(changes, "the mode of "+file.Path+" changed")
		}
		delete(then, file.Path)
	}
	for _, path := range slices.Sorted(maps.Keys(then)) {
		changes = append(changes, path+" removed")
	}
	settings, err := changedSettings(st, v, stage)
	if changes = append(changes, settings...); changes == nil {
		changes = []string{"its block changed"}
	}
	return changes, err
}

// changedSettings names the attributes of the model that differ, if the store has the key that the stage had.
func changedSettings(st *store.Store, v paid.Version, stage *stages.Stage) (changes []string, err error) {
	records := v.Run.Stages()
	i := slices.IndexFunc(records, func(r store.StageRecord) bool { return r.Address == v.Node.Address })
	if i < 0 {
		return nil, nil
	}
	lines, err := st.Lines(records[i].Key)
	if lines == nil {
		return nil, err
	}
	today, _ := cachekey.Of(stage, 0, 0, func(*stages.Stage) string { return "" })
	for _, attribute := range []string{"command", "python", "interpreter", "umbridge", "env", "version", "protocol"} {
		only := func(lines []store.Line) []store.Line {
			return slices.DeleteFunc(slices.Clone(lines), func(line store.Line) bool { return !strings.HasPrefix(line.Label, "model."+attribute) })
		}
		if !slices.Equal(only(lines), only(today.Lines)) {
			changes = append(changes, attribute+" changed")
		}
	}
	return changes, nil
}

// keepPlaces notes what it takes for renamed inputs to keep their points. Inputs are drawn, and
// fitted, in the order of their names.
func (e *Edit) keepPlaces(inputs []stages.Input, renamed map[string]string) {
	oldNames := map[string]string{}
	for old, name := range renamed {
		oldNames[name] = old
	}
	var byName, byOldName []stages.Input
	asDrawn, needed := slices.Clone(inputs), map[string]string{}
	for i, input := range inputs {
		old := oldNames[input.Name]
		byName, byOldName = append(byName, stages.Input{Name: input.Name}), append(byOldName, stages.Input{Name: input.Name, DrawnAs: old})
		if old != "" && input.DrawnAs == "" {
			asDrawn[i].DrawnAs, needed[input.Name] = old, old
		}
	}
	if !slices.Equal(stages.DrawOrder(inputs), stages.DrawOrder(asDrawn)) {
		e.DrawnAs = needed
	}
	e.MovesRounds = e.MovesRounds || !slices.Equal(stages.DrawOrder(byName), stages.DrawOrder(byOldName))
}

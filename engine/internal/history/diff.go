package history

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/engine/internal/cachekey"
	"github.com/tailwise-uq/tailwise/engine/internal/compare"
	"github.com/tailwise-uq/tailwise/store"
)

// A Contrast says how a study and its results differ between two snapshots.
type Contrast struct {
	Before *Snapshot `json:"before"`
	After  *Snapshot `json:"after"`
	// TextChanged is set even if only a comment differs.
	TextChanged bool `json:"text_changed"`
	// Changes are those of the whole study: seed, replicates, variables, inputs and files.
	Changes  []cachekey.Change `json:"changes"`
	Stages   []StageChange     `json:"stages"`
	Rankings []compare.Ranking `json:"rankings"`
	Moves    []compare.Move    `json:"moves"`
	// Shifts are the moves that are larger than their intervals.
	Shifts []compare.Shift `json:"beyond_interval"`
}

// A StageChange is a stage that a change reached, or may have.
type StageChange struct {
	Address string `json:"address"`
	// Effect is "added", "removed", "changed" (another artifact), "stopped"
	// (another key but the same artifact) or "unknown" (an artifact is missing).
	Effect  string            `json:"effect"`
	Changes []cachekey.Change `json:"changes"`
	// Upgraded is set if a newer release is the only cause.
	Upgraded bool `json:"upgraded,omitempty"`
}

// Diff compares two snapshots.
func Diff(before, after *Snapshot) *Contrast {
	c := &Contrast{
		Before: before, After: after, TextChanged: before.start.Text != after.start.Text,
		Changes: studyChanges(before.start, after.start), Stages: []StageChange{},
		Rankings: compare.Rankings(before.results, after.results), Moves: compare.Moves(before.results, after.results),
		Shifts: compare.Shifts(before.results, after.results),
	}
	for _, n := range after.start.Graph {
		if change := stageChange(n.Address, before.states[n.Address], after.states[n.Address]); change.Effect != "" {
			c.Stages = append(c.Stages, change)
		}
	}
	for _, n := range before.start.Graph {
		if after.states[n.Address] == nil {
			c.Stages = append(c.Stages, StageChange{Address: n.Address, Effect: "removed", Changes: []cachekey.Change{}})
		}
	}
	c.markUpgrades()
	return c
}

// markUpgrades finds the stages that only a newer release has changed.
func (c *Contrast) markUpgrades() {
	if !slices.ContainsFunc(c.Stages, func(s StageChange) bool { return slices.ContainsFunc(s.Changes, cachekey.ByNewerRelease) }) {
		return
	}
	sameStudy := !c.TextChanged && len(c.Changes) == 0
	graph, upgraded := nodesByAddress(c.After.start), map[string]bool{}
	for i := range c.Stages {
		s := &c.Stages[i]
		upstream := graph[s.Address].Upstream
		edited := s.Effect == "added" || s.Effect == "removed" ||
			slices.ContainsFunc(s.Changes, func(change cachekey.Change) bool {
				return !cachekey.ByNewerRelease(change) && !upgraded[change.Subject]
			}) ||
			slices.ContainsFunc(c.Stages[:i], func(up StageChange) bool { return !up.Upgraded && slices.Contains(upstream, up.Address) })
		reached := slices.ContainsFunc(s.Changes, cachekey.ByNewerRelease) || slices.ContainsFunc(upstream, func(up string) bool { return upgraded[up] })
		s.Upgraded = reached && (sameStudy || !edited) || sameStudy && s.Effect == "added" && graph[s.Address].Shorthand != ""
		upgraded[s.Address] = s.Upgraded
	}
}

// stageChange compares the replicates that both sides have. It gives no Effect
// if the stage is the same.
func stageChange(address string, was, is *stageState) StageChange {
	c := StageChange{Address: address, Changes: []cachekey.Change{}}
	if was == nil {
		c.Effect = "added"
		return c
	}
	if was.Lines != nil && is.Lines != nil {
		c.Changes = append(c.Changes, cachekey.Changes(was.Text, is.Text)...)
	}
	n := min(len(was.keys), len(is.keys))
	sameKeys := slices.Equal(was.keys[:n], is.keys[:n]) && !slices.Contains(is.keys[:n], "")
	switch {
	case slices.Contains(was.artifacts[:n], "") || slices.Contains(is.artifacts[:n], ""):
		if !sameKeys {
			c.Effect = "unknown"
		}
	case !slices.Equal(was.artifacts[:n], is.artifacts[:n]):
		c.Effect = "changed"
	case !sameKeys:
		c.Effect = "stopped"
	}
	return c
}

func studyChanges(before, after store.Start) []cachekey.Change {
	was, is := studyFacts(before), studyFacts(after)
	all := maps.Clone(was)
	maps.Copy(all, is)
	changes := []cachekey.Change{}
	for _, f := range slices.SortedFunc(maps.Keys(all), func(a, b fact) int { return cmp.Or(a.rank-b.rank, strings.Compare(a.name, b.name)) }) {
		old, existed := was[f]
		value, exists := is[f]
		if old != value || existed != exists {
			changes = append(changes, cachekey.NewChange(f.name, old, value, existed, exists))
		}
	}
	return changes
}

// A fact names something that holds for a whole study. Rank orders the sorts of facts.
type fact struct {
	rank int
	name string
}

func studyFacts(s store.Start) map[fact]string {
	facts := map[fact]string{{0, "seed"}: strconv.FormatInt(s.Seed, 10), {0, "replicates"}: strconv.Itoa(s.Replicates)}
	for name, value := range s.Variables {
		facts[fact{1, "var." + name}] = value
	}
	for _, input := range slices.Concat(s.Inputs, s.Fixed) {
		facts[fact{2, "input." + input.Name}] = input.Distribution
	}
	for _, file := range s.Files {
		if facts[fact{3, file.Path}] = file.Hash; file.Executable {
			facts[fact{3, file.Path}] += " executable"
		}
	}
	return facts
}

package history

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/tailwise-uq/tailwise/engine/internal/cachekey"
	"github.com/tailwise-uq/tailwise/engine/internal/outcome"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/store"
)

// A Lineage traces the results at one address, in one replicate of one run.
type Lineage struct {
	Run       LogEntry `json:"run"`
	Replicate int      `json:"replicate"`
	// Targets are the stages asked for. Stages has those and their ancestors,
	// each once, dependencies first.
	Targets []string   `json:"targets"`
	Stages  []Ancestor `json:"stages"`
	// Since holds the stages among them that the study has changed or removed
	// since. It is nil if there was no study to compare with.
	Since []StageChange `json:"changed_since"`
}

// An Ancestor is one stage of a lineage.
type Ancestor struct {
	Address  string         `json:"address"`
	About    string         `json:"about"`
	Key      string         `json:"key"`
	Artifact string         `json:"artifact"`
	Upstream []string       `json:"upstream,omitempty"`
	Edges    []outcome.Edge `json:"-"` // Upstream, with the attributes that name them
	// Settings is nil if the store no longer has the key.
	Settings []KeySetting     `json:"settings"`
	Inputs   []store.Quantity `json:"inputs,omitempty"`
	Files    []store.File     `json:"files,omitempty"`
	// Computed is nil if no sound record tells of it.
	Computed *Computation `json:"computed"`
	// Program is the digest of the program that the stage ran, if any.
	Program   string     `json:"program,omitempty"`
	ModelRuns []RunShare `json:"model_runs,omitempty"`
	Dropped   int        `json:"dropped,omitempty"`
	// Shared says which runs the program has from other versions of it.
	Shared []store.Sharing `json:"shared_runs,omitempty"`
}

// A KeySetting is one of a stage's settings, with defaults filled in.
type KeySetting struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// A Computation says when and why an artifact was last computed.
type Computation struct {
	Run    int       `json:"run"`
	Time   time.Time `json:"time"`
	Reason string    `json:"reason"`
	// Address is another than the stage's if it was renamed or shares its key.
	Address string `json:"address"`
}

// Why traces an address in a run, or in the one that [runBehind] finds if run is 0.
// now is the study as it is today and today its snapshot; both are nil if it does not load.
func Why(st *store.Store, path string, now *hclspec.Study, today *Snapshot, run int, address string, replicate int) (*Lineage, error) {
	runs, err := readRuns(st)
	if err != nil {
		return nil, err
	}
	if run == 0 {
		if run = runBehind(runs, st.StudyName(path), today, address, replicate); run == 0 {
			return nil, noResult(now, address, replicate)
		}
	}
	past, err := recallAmong(st, runs, run)
	if err != nil {
		return nil, err
	}
	return past.trace(runs[:run], today, address, replicate)
}

func noResult(now *hclspec.Study, address string, replicate int) error {
	if now != nil {
		if _, err := now.Select(address); err != nil {
			return &outcome.TargetError{Err: err}
		}
	}
	if replicate != 0 {
		address += fmt.Sprintf(" in replicate %d", replicate)
	}
	return fmt.Errorf("No recorded run of this study has a result for %s. Use `tailwise run` first, or see `tailwise log`.", address)
}

// runBehind returns the latest run whose result at address is that of today, or else
// the latest that has any, or else 0.
func runBehind(runs []store.Run, study string, today *Snapshot, address string, replicate int) (latest int) {
	for _, run := range slices.Backward(runs) {
		if run.Start.Study != study || run.Damage != "" {
			continue
		}
		found, complete, current := false, true, today != nil
		graph := nodesByAddress(run.Start)
		for _, r := range run.Stages() {
			if r.Replicate == replicate && selects(address, graph[r.Address]) {
				found, complete = true, complete && r.Artifact != ""
				current = current && today.keyOf(r.Address, replicate) == r.Key
			}
		}
		if found && complete && current {
			return run.Number
		} else if found && complete && latest == 0 {
			latest = run.Number
		}
	}
	return latest
}

func (s *Snapshot) keyOf(address string, replicate int) string {
	if state := s.states[address]; state != nil && replicate < len(state.keys) {
		return state.keys[replicate]
	}
	return ""
}

// trace is given the runs up to and including its own.
func (p *Past) trace(runs []store.Run, today *Snapshot, address string, replicate int) (*Lineage, error) {
	targets, err := p.Select(address)
	if err != nil {
		return nil, err
	}
	l := &Lineage{Replicate: replicate}
	for _, n := range targets {
		if _, err := p.finished(n.Address, replicate); err != nil {
			return nil, err
		}
		l.Targets = append(l.Targets, n.Address)
	}
	then, err := p.Snapshot()
	if err != nil {
		return nil, err
	}
	for _, n := range ancestry(then.start.Graph, l.Targets) {
		a, err := p.ancestor(then, runs, n, replicate)
		if err != nil {
			return nil, err
		}
		l.Stages = append(l.Stages, a)
	}
	if today != nil {
		l.Since = slices.DeleteFunc(Diff(then, today).Stages, func(c StageChange) bool {
			return !slices.ContainsFunc(l.Stages, func(a Ancestor) bool { return a.Address == c.Address })
		})
	}
	l.Run, err = p.Entry()
	return l, err
}

func ancestry(graph []store.Node, targets []string) []store.Node {
	wanted := slices.Clone(targets)
	var nodes []store.Node
	for _, n := range slices.Backward(graph) {
		if slices.Contains(wanted, n.Address) {
			nodes, wanted = append(nodes, n), append(wanted, n.Upstream...)
		}
	}
	slices.Reverse(nodes)
	return nodes
}

func (p *Past) ancestor(then *Snapshot, runs []store.Run, n store.Node, replicate int) (Ancestor, error) {
	o, _ := p.finished(n.Address, replicate) // A killed run has no record of its cached stages.
	a := Ancestor{Address: n.Address, About: o.About, Key: o.Key, Artifact: o.Artifact,
		Upstream: n.Upstream, Program: n.Program, Computed: lastComputation(runs, o)}
	key, err := then.readKey(p.store, n, replicate)
	if err != nil {
		return a, err
	}
	a.Edges = key.Edges(n.Upstream)
	values, sources := cachekey.ByLabel(key.Lines), cachekey.ByLabel(key.Sources)
	for _, line := range key.Lines {
		switch source := sources[line.Label]; {
		case source != "":
			a.Settings = append(a.Settings, KeySetting{line.Label, source})
		case line.Label != "kind" && line.Label != "revision" && !strings.HasPrefix(line.Label, "input.") && !cachekey.IsDigest(line.Value):
			a.Settings = append(a.Settings, KeySetting{line.Label, line.Value})
		}
	}
	for _, input := range then.start.Inputs {
		if input.Distribution = values["input."+input.Name]; input.Distribution != "" {
			a.Inputs = append(a.Inputs, input)
		}
	}
	for _, file := range then.start.Files {
		if slices.Contains(n.Files, file.Path) {
			a.Files = append(a.Files, file)
		}
	}
	if n.Program != "" {
		a.Shared = store.SharingsBehind(then.start.Shared, n.Program)
		a.ModelRuns, a.Dropped, err = modelRunShares(p.store, runs, n.Program, o.Key)
	}
	return a, err
}

// A RunShare counts the model runs that were first used by a finished stage of one
// recorded run. They were made in that run, or in an unfinished one before it.
// Run is 0 for those that no record accounts for.
type RunShare struct {
	Count int       `json:"count"`
	Run   int       `json:"run"`
	Time  time.Time `json:"time,omitzero"`
}

func lastComputation(runs []store.Run, o outcome.Outcome) *Computation {
	for _, run := range slices.Backward(runs) {
		for _, r := range run.Stages() {
			if run.Damage == "" && r.Status == string(outcome.Computed) && r.Key == o.Key && r.Artifact == o.Artifact {
				return &Computation{run.Number, run.Start.Time, r.Reason, r.Address}
			}
		}
	}
	return nil
}

// modelRunShares divides the model runs behind a stage's key among the recorded runs.
func modelRunShares(st *store.Store, runs []store.Run, program, key string) (shares []RunShare, dropped int, err error) {
	own, err := st.StageRuns(key)
	if err != nil {
		return nil, 0, err
	}
	left := map[string]bool{}
	for _, point := range own.Keys {
		left[point] = true
	}
	for _, run := range runs {
		used, err := pointsOf(st, run, program)
		if err != nil {
			return nil, 0, err
		}
		before := len(left)
		if maps.DeleteFunc(left, func(point string, _ bool) bool { return used[point] }); len(left) < before {
			shares = append(shares, RunShare{before - len(left), run.Number, run.Start.Time})
		}
	}
	if len(left) > 0 {
		shares = append(shares, RunShare{Count: len(left)})
	}
	return shares, own.Dropped, nil
}

// pointsOf returns the keys of the program's runs in the stages that run computed.
func pointsOf(st *store.Store, run store.Run, program string) (map[string]bool, error) {
	runsIt, points := map[string]bool{}, map[string]bool{}
	for _, n := range run.Start.Graph {
		runsIt[n.Address] = n.Program == program
	}
	for _, r := range run.Stages() {
		if !runsIt[r.Address] || r.Status != string(outcome.Computed) {
			continue
		}
		runs, err := st.StageRuns(r.Key)
		if err != nil && !errors.As(err, new(*store.DamageError)) {
			return nil, err
		}
		for _, point := range runs.Keys {
			points[point] = true
		}
	}
	return points, nil
}

package report

import (
	"context"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// run is a recorded run as a graph of stages.
type run struct {
	*engine.Past
	ctx    context.Context
	stages []*stage // dependencies first
	// unread holds the artifacts that a figure needed and the store could not give.
	unread []remark
}

// A stage has the results of all replicates, and the points of the first.
type stage struct {
	store.Node
	upstream []*stage
	first    engine.Outcome
	settings []store.Line
	result   stages.Result // null if it has none
	// warned is set if this stage, or any that it rests on, has a warning.
	warned bool
	// cited is set if the answer rests on this stage.
	cited    bool
	artifact *stages.Artifact
	tried    bool
}

func read(ctx context.Context, past *engine.Past) (*run, error) {
	r := &run{Past: past, ctx: ctx}
	named := map[string]*stage{}
	for _, node := range past.Record.Start.Graph {
		s := &stage{Node: node}
		for _, address := range node.Upstream {
			if up := named[address]; up != nil {
				s.upstream = append(s.upstream, up)
			}
		}
		named[node.Address], r.stages = s, append(r.stages, s)
	}
	for _, result := range past.Report.Results {
		named[result.Address].result = result.Result
	}
	for _, outcome := range past.Report.Stages {
		if s := named[outcome.Address]; s != nil {
			if s.warned = s.warned || len(outcome.Warnings) > 0; outcome.Replicate == 0 {
				s.first = outcome
			}
		}
	}
	for _, s := range r.stages {
		s.warned = s.warned || slices.ContainsFunc(s.upstream, func(up *stage) bool { return up.warned })
		if s.first.Artifact == "" {
			continue
		}
		var err error
		if s.settings, err = past.KeyLines(s.first.Key); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// load returns the artifact of a stage's first replicate, or nil.
func (r *run) load(s *stage) *stages.Artifact {
	if s == nil || s.first.Artifact == "" || r.ctx.Err() != nil {
		return nil
	}
	if !s.tried {
		var err error
		s.tried = true
		if s.artifact, _, err = r.Artifact(s.Address, 0); err != nil {
			r.lack(s, err)
		}
	}
	return s.artifact
}

// lack notes that a figure of a stage cannot be drawn.
func (r *run) lack(s *stage, err error) {
	r.unread = append(r.unread, remark{s.Address, "Its figures are left out. " + err.Error()})
}

// having returns the stages of a kind that have a result for an output.
func (r *run) having(kind, output string) (found []*stage) {
	for _, s := range r.stages {
		if s.Kind == kind && !s.result.Get(output).IsNull() {
			found = append(found, s)
		}
	}
	return found
}

func (s *stage) markCited() {
	if !s.cited {
		s.cited = true
		for _, up := range s.upstream {
			up.markCited()
		}
	}
}

// refers returns the stages that an attribute names.
func (s *stage) refers(attribute string) (found []*stage) {
	if s == nil {
		return nil
	}
	for _, line := range s.settings {
		if label, _, _ := strings.Cut(line.Label, "["); label == attribute {
			if i := slices.IndexFunc(s.upstream, func(up *stage) bool { return up.first.Artifact == line.Value }); i >= 0 {
				found = append(found, s.upstream[i])
			}
		}
	}
	return found
}

// source returns the stage that gives s its law, or nil.
func (s *stage) source() *stage {
	if found := append(s.refers("over"), s.refers("from")...); len(found) > 0 {
		return found[0]
	}
	return nil
}

// nearest returns the first stage of a kind on the way from s to the origin of its law, or nil.
func (s *stage) nearest(kind string) *stage {
	for s != nil && s.Kind != kind {
		s = s.source()
	}
	return s
}

// upstreamFit returns the fit that s reads directly, or nil.
func (s *stage) upstreamFit() *stage {
	if i := slices.IndexFunc(s.upstream, func(up *stage) bool { return up.Kind == "fit" }); i >= 0 {
		return s.upstream[i]
	}
	return nil
}

// split divides KIND.NAME.KEY before the key, which may hold points itself.
func (s *stage) split() (block, key string) {
	parts := strings.SplitN(s.Address, ".", 3)
	if len(parts) < 3 {
		return s.Address, ""
	}
	return parts[0] + "." + parts[1], parts[2]
}

// label is the address without the kind.
func (s *stage) label() string { return strings.TrimPrefix(s.Address, s.Kind+".") }

func (r *run) inputUnit(name string) string {
	for _, input := range r.Study.Inputs {
		if input.Name == name {
			return input.Unit
		}
	}
	return ""
}

// ofFirstReplicate is a sentence for figures of points, or "" if there is one replicate.
func (r *run) ofFirstReplicate() string {
	if r.Study.Replicates > 1 {
		return " The points are those of replicate 0."
	}
	return ""
}

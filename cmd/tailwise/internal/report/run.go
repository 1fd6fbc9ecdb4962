package report

import (
	"context"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/stages"
)

// run is a recorded run as a graph of stages.
type run struct {
	*engine.Past
	ctx    context.Context
	stages []*view.Stage // dependencies first
	// cited holds the stages that the answer rests on.
	cited map[string]bool
	// artifacts are those of replicate 0, and nil where one could not be read.
	artifacts map[*view.Stage]*stages.Artifact
	// unread holds the artifacts that a figure needed and the store could not give.
	unread []remark
}

// load returns the artifact of a stage's first replicate, or nil.
func (r *run) load(s *view.Stage) *stages.Artifact {
	if s == nil || s.Outcome.Artifact == "" || r.ctx.Err() != nil {
		return nil
	}
	if _, tried := r.artifacts[s]; !tried {
		var err error
		if r.artifacts[s], _, err = r.Artifact(s.Address, 0); err != nil {
			r.noteUnread(s, err)
		}
	}
	return r.artifacts[s]
}

// noteUnread records that a figure of a stage cannot be drawn.
func (r *run) noteUnread(s *view.Stage, err error) {
	r.unread = append(r.unread, remark{s.Address, "Its figures are left out. " + err.Error()})
}

func (r *run) cite(s *view.Stage) {
	if !r.cited[s.Address] {
		r.cited[s.Address] = true
		for _, up := range s.Upstream {
			r.cite(up)
		}
	}
}

// ofFirstReplicate is a sentence for figures of points, or "" if there is one replicate.
func (r *run) ofFirstReplicate() string {
	if r.Study.Replicates > 1 {
		return " The points are those of replicate 0."
	}
	return ""
}

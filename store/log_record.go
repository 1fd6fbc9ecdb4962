package store

import "time"

// A Start is the record written before a run computes anything.
type Start struct {
	Time       time.Time         `json:"time"`
	User       string            `json:"user"`
	Version    string            `json:"version"`
	Git        *Git              `json:"git"`   // nil outside a repository, or if git gave no answer
	Study      string            `json:"study"` // from [Store.StudyName]
	Text       string            `json:"text"`
	Variables  map[string]string `json:"variables,omitempty"`
	Seed       int64             `json:"seed"`
	Replicates int               `json:"replicates"`
	Targets    []string          `json:"targets,omitempty"`
	Outline
}

// An Outline is enough of a study to show a past run without loading it.
type Outline struct {
	Inputs  []Quantity `json:"inputs,omitempty"` // in display order
	Outputs []Quantity `json:"outputs,omitempty"`
	Graph   []Node     `json:"graph,omitempty"` // the whole study, dependencies first
	Files   []File     `json:"files,omitempty"` // sorted by path
}

// A Quantity is an input or an output.
type Quantity struct {
	Name         string `json:"name"`
	Unit         string `json:"unit,omitempty"`
	Description  string `json:"description,omitempty"`
	Group        string `json:"group,omitempty"`
	Distribution string `json:"distribution,omitempty"` // as a study writes it
}

// A Node is a stage's place in the graph.
type Node struct {
	Address  string   `json:"address"`
	Kind     string   `json:"kind"`
	Upstream []string `json:"upstream,omitempty"`
	Files    []string `json:"files,omitempty"`   // the paths of those that it reads
	Program  string   `json:"program,omitempty"` // the digest of the program that it runs
	// Shorthand is the address of the block that the stage was expanded from, if any.
	Shorthand string `json:"shorthand,omitempty"`
	Auxiliary bool   `json:"auxiliary,omitempty"` // an inner step of that block
	Quiet     bool   `json:"quiet,omitempty"`     // the warnings in its artifact go unreported
}

// A File is one that a study read. [Store.File] gives its content.
type File struct {
	Path       string `json:"path"` // from the study's folder, with slashes
	Hash       string `json:"hash"`
	Size       int64  `json:"size"`
	Executable bool   `json:"executable,omitempty"`
	// Read, if set, gives [Store.StartRun] the content, should the store lack it.
	Read func() ([]byte, error) `json:"-"`
}

// Git is the state of the repository that holds a study.
type Git struct {
	Commit string `json:"commit"` // empty before the first commit
	Dirty  bool   `json:"dirty"`  // a tracked file differs from the commit, or the study is not tracked
}

// An End is the record written when a run stops, for whatever reason.
type End struct {
	Time      time.Time     `json:"time"`
	Outcome   string        `json:"outcome"`         // "done", "failed", "interrupted", "detached" or "error"
	Error     string        `json:"error,omitempty"` // the fault behind "error"
	ModelRuns ModelRuns     `json:"model_runs"`
	Stages    []StageRecord `json:"stages"`
}

// ModelRuns counts the points at which a run needed a model.
type ModelRuns struct {
	New    int `json:"new"`
	Reused int `json:"reused"`
	Failed int `json:"failed"`
}

// A StageRecord is how one replicate of one stage ended.
type StageRecord struct {
	Address   string `json:"address"`
	Replicate int    `json:"replicate"`
	Status    string `json:"status"`
	Reason    string `json:"reason,omitempty"`
	Key       string `json:"key,omitempty"`
	Artifact  string `json:"artifact,omitempty"`
	Error     string `json:"error,omitempty"`
}

// A Run is the records of one run.
type Run struct {
	Number int
	Start  Start
	End    *End // nil if the run was killed, or is still going
	// Imported is nil unless the run came from a crate.
	Imported *Origin
	// finished holds what a run with no End has computed. It is outside the chain.
	finished []StageRecord
	// Damage says what is wrong with the run's records, if anything. A record that
	// cannot be trusted is left out, so Start may be zero and End nil.
	Damage string
}

// Stages returns what is known of the run's stages.
func (r Run) Stages() []StageRecord {
	if r.End != nil {
		return r.End.Stages
	}
	return r.finished
}

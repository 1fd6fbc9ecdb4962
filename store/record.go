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
}

// Git is the state of the repository that holds a study.
type Git struct {
	Commit string `json:"commit"` // empty before the first commit
	Dirty  bool   `json:"dirty"`  // a tracked file differs from the commit, or the study is not tracked
}

// An End is the record written when a run stops, for whatever reason.
type End struct {
	Time      time.Time     `json:"time"`
	Outcome   string        `json:"outcome"`         // "done", "failed", "interrupted" or "error"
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
}

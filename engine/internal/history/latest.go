package history

import (
	"slices"

	"github.com/tailwise-uq/tailwise/engine/internal/cachekey"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// Latest returns the newest run that tried every stage of the study with today's
// keys, and whose results are still stored. It returns nil if there is none.
func Latest(study *hclspec.Study, st *store.Store) (*Past, error) {
	name := st.StudyName(study.Path)
	runs, err := readRuns(st)
	if err != nil {
		return nil, err
	}
	for _, run := range slices.Backward(runs) {
		if run.Damage != "" || run.End == nil || run.Start.Study != name {
			continue
		}
		if current, err := isCurrent(study, st, run.End.Stages); err != nil {
			return nil, err
		} else if !current {
			continue
		}
		past, err := Read(st, run)
		if err != nil {
			return nil, err
		}
		if past.Lost == nil {
			past.Study = study
			return past, nil
		}
	}
	return nil, nil
}

// isCurrent reports whether the records are those of all of today's stages, and
// the cache has no other result for any of them.
func isCurrent(study *hclspec.Study, st *store.Store, records []store.StageRecord) (bool, error) {
	replicates := max(study.Replicates, 1)
	if len(records) != replicates*len(study.Stages) {
		return false, nil
	}
	recorded := map[store.Place]store.StageRecord{}
	for _, record := range records {
		recorded[store.Place{Address: record.Address, Replicate: record.Replicate}] = record
	}
	var keys, artifacts []string
	for replicate := range replicates {
		at := func(s *stages.Stage) store.Place { return store.Place{Address: s.Address(), Replicate: replicate} }
		for _, stage := range study.Stages {
			record, found := recorded[at(stage)]
			_, key := cachekey.Of(stage, study.Seed, replicate, func(up *stages.Stage) string { return recorded[at(up)].Artifact })
			if !found || record.Key != "" && record.Key != key {
				return false, nil
			}
			keys, artifacts = append(keys, key), append(artifacts, record.Artifact)
		}
	}
	entries, err := st.Entries(keys)
	return slices.EqualFunc(keys, artifacts, func(key, artifact string) bool { return entries[key] == nil || entries[key].Artifact == artifact }), err
}

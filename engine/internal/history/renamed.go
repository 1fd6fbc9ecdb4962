package history

import (
	"context"
	"slices"

	"github.com/tailwise-uq/tailwise/engine/internal/git"
	"github.com/tailwise-uq/tailwise/store"
)

// RenamedTo reports whether git has since renamed a run's study to the one at path. The run's own
// commit decides, since another study may have taken the old name. Only git's refusal is an error.
func RenamedTo(ctx context.Context, st *store.Store, run LogEntry, path string) (bool, error) {
	if run.Git == nil || run.Git.Commit == "" {
		return false, nil
	}
	revision, err := git.Resolve(ctx, path, run.Git.Commit)
	if err != nil {
		return false, git.OnlyRefusal(err)
	}
	place, err := revision.Study(ctx)
	return place != nil && slices.Contains(namesInStore(st, place), run.Study), git.OnlyRefusal(err)
}

func namesInStore(st *store.Store, place *git.Place) (names []string) {
	for _, path := range place.Paths {
		names = append(names, st.StudyName(path))
	}
	return names
}

package git

import (
	"context"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// A Place is where a study is in a commit.
type Place struct {
	// Name is the path from the top of the work tree, with slashes.
	Name string
	// Renamed is set if that is not today's.
	Renamed bool
	// Paths are those in today's work tree by which a store may know the study of that commit.
	Paths []string
}

// Study finds the study in the commit: under today's name, or else under the one that
// git's renames lead to. It returns nil if it is not there.
func (r *Revision) Study(ctx context.Context) (*Place, error) {
	name := r.study
	if !r.has(ctx, name) {
		var err error
		if name, err = r.followRenames(ctx); err != nil || !r.has(ctx, name) {
			return nil, err
		}
	}
	place := &Place{Name: name, Renamed: name != r.study, Paths: []string{filepath.Join(r.git.dir, name)}}
	// A store that moved with the study's folder knows it by the file's name alone.
	if beside := path.Join(path.Dir(r.study), path.Base(name)); beside != name && !r.has(ctx, beside) {
		place.Paths = append(place.Paths, filepath.Join(r.git.dir, beside))
	}
	return place, nil
}

func (r *Revision) has(ctx context.Context, name string) bool {
	_, err := r.git.ask(ctx, "cat-file", "-e", r.Commit+":"+name)
	return name != "" && err == nil
}

// followRenames traces the study from the index back to where the commit's history parts from
// HEAD's, and on to the commit. It goes a commit at a time, since a study that was renamed and
// later rewritten is like nothing at the other end. It returns "" if the trail ends.
func (r *Revision) followRenames(ctx context.Context) (string, error) {
	log := []string{"log", "--format=", "--topo-order", "--no-show-signature", "--no-follow"}
	name := r.study
	for _, leg := range []struct {
		args     []string
		backward bool
	}{
		{[]string{"diff-index", "--cached", "HEAD"}, true},
		{slices.Concat(log, []string{r.Commit + "..HEAD"}), true},
		{slices.Concat(log, []string{"--reverse", "HEAD.." + r.Commit}), false},
	} {
		// Only studies, since comparing large data files is slow.
		changes, err := r.git.ask(ctx, slices.Concat(leg.args,
			[]string{"--name-status", "-z", "--find-renames", "--diff-filter=ADR", "--", "*.hcl", "*" + path.Ext(r.study)})...)
		if err != nil {
			return "", err
		}
		name = follow(name, strings.Split(changes, "\x00"), leg.backward)
	}
	return name, nil
}

// follow takes a name through git's list of changes: each a status and a path, or two paths for a rename.
func follow(name string, fields []string, backward bool) string {
	for len(fields) >= 2 {
		var from, to string
		switch status := fields[0]; {
		case status == "A":
			to, fields = fields[1], fields[2:]
		case strings.HasPrefix(status, "R") && len(fields) >= 3:
			from, to, fields = fields[1], fields[2], fields[3:]
		default:
			from, fields = fields[1], fields[2:]
		}
		if backward {
			from, to = to, from
		}
		if name != "" && from == name {
			name = to
		}
	}
	return name
}

package git

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/internal/remove"
)

// plain turns off the hooks and the settings that would make a copy of a commit partial.
var plain = []string{"-c", "core.splitIndex=false", "-c", "core.sparseCheckout=false", "-c", "core.hooksPath=" + os.DevNull}

// A Revision is one commit of the repository that holds a study.
type Revision struct {
	Commit string
	git    client // at the top of the work tree
	study  string // today's path from there, with slashes
}

// Resolve finds the commit that a revision names, in the repository that holds the study at path.
func Resolve(ctx context.Context, path, revision string) (*Revision, error) {
	if revision == "" || strings.HasPrefix(revision, "-") {
		return nil, fmt.Errorf("%q is no run number and no git revision. For a branch or tag that starts with a dash, give its full name, as in refs/tags/NAME.", revision)
	}
	git := client{dir: filepath.Dir(path), options: plain}
	places, err := git.ask(ctx, "rev-parse", "--show-toplevel", "--show-prefix")
	if OnlyRefusal(err) != nil {
		return nil, err
	} else if err != nil {
		return nil, fmt.Errorf("%q is no run number, and git cannot look it up here: %w", revision, err)
	}
	top, prefix, _ := strings.Cut(places, "\n")
	// In two steps, since a suffix would become part of a revision such as ":/text".
	object, err := git.ask(ctx, "rev-parse", "--verify", "--quiet", revision)
	if err == nil && !strings.HasPrefix(object, "^") {
		if commit, err := git.ask(ctx, "rev-parse", "--verify", "--quiet", object+"^{commit}"); err == nil {
			return &Revision{commit, client{dir: top, options: plain}, prefix + filepath.Base(path)}, nil
		}
	}
	return nil, fmt.Errorf("%q is no run number, and git knows no such commit. See `tailwise log` and `git log`.", revision)
}

// A Copy is a commit's files in a temporary folder.
type Copy struct {
	// Top stands for the top of the work tree.
	Top string
	// Lacking says why each submodule that was left out could not be copied. The study may need none of them.
	Lacking []error
	index   string
}

// CheckOut copies the whole commit below folder, since a study may read files outside its own folder.
func (r *Revision) CheckOut(ctx context.Context, folder string) (*Copy, error) {
	c := &Copy{Top: filepath.Join(folder, "tree"), index: filepath.Join(folder, "index")}
	return c, c.add(ctx, r.git, r.Commit, "")
}

// add copies a commit to a place below the top, and then the commits that it pins its submodules to.
func (c *Copy) add(ctx context.Context, git client, commit, place string) error {
	git.env = []string{"GIT_INDEX_FILE=" + c.index}
	if _, err := git.ask(ctx, "read-tree", "--no-recurse-submodules", commit); err != nil {
		return err
	}
	if _, err := git.ask(ctx, "checkout-index", "--all", "--prefix="+filepath.ToSlash(filepath.Join(c.Top, place))+"/"); err != nil {
		return err
	}
	entries, err := git.ask(ctx, "ls-files", "--stage", "-z")
	if err != nil {
		return err
	}
	for entry := range strings.SplitSeq(entries, "\x00") {
		link, isSubmodule := strings.CutPrefix(entry, "160000 ")
		if !isSubmodule {
			continue
		}
		pinned, _, _ := strings.Cut(link, " ")
		_, path, _ := strings.Cut(link, "\t")
		inner := filepath.Join(place, path)
		submodule, err := c.findSubmodule(ctx, git, commit, path, pinned)
		if err == nil {
			err = c.add(ctx, submodule, pinned, inner)
		}
		if err != nil {
			c.Lacking = append(c.Lacking, fmt.Errorf("The submodule %s cannot be read at %.10s. %w", filepath.ToSlash(inner), pinned, err))
			// An empty folder would pass for the submodule's contents.
			if err := remove.All(filepath.Join(c.Top, inner)); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}

// findSubmodule finds a clone that has the pinned commit: the one checked out at path, or else
// the one that git keeps under the submodule's name, which outlasts a move or a removal.
func (c *Copy) findSubmodule(ctx context.Context, parent client, commit, path, pinned string) (client, error) {
	var clones []client
	if dir := filepath.Join(parent.dir, path); exists(filepath.Join(dir, ".git")) {
		clones = append(clones, client{dir: dir, options: plain})
	}
	if name := submoduleName(ctx, parent, commit, path); filepath.IsLocal(name) {
		if gitDir, err := parent.ask(ctx, "rev-parse", "--absolute-git-dir"); err == nil {
			location := []string{"--git-dir=" + filepath.Join(gitDir, "modules", name), "--work-tree=" + c.Top}
			clones = append(clones, client{dir: c.Top, options: slices.Concat(plain, location)})
		}
	}
	for _, clone := range clones {
		if _, err := clone.ask(ctx, "cat-file", "-e", pinned+"^{commit}"); err == nil || OnlyRefusal(err) != nil {
			return clone, err
		}
	}
	return client{}, errors.New("Get that commit with `git submodule update --init --recursive`, or `git fetch` in the submodule.")
}

// submoduleName returns the name that a commit gives the submodule at path, or "".
func submoduleName(ctx context.Context, git client, commit, path string) string {
	settings, _ := git.ask(ctx, "config", "-z", "--blob", commit+":.gitmodules", "--get-regexp", `^submodule\..*\.path$`)
	for setting := range strings.SplitSeq(settings, "\x00") {
		if key, ok := strings.CutSuffix(setting, ".path\n"+path); ok {
			return strings.TrimPrefix(key, "submodule.")
		}
	}
	return ""
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

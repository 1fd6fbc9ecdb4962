//go:build integration

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const module = "github.com/tailwise-uq/tailwise"

// A desk is an empty folder outside the checkout, and the environment of a user
// whose git has no settings and reaches nothing but files.
type desk struct {
	t   *testing.T
	dir string
	env []string
}

func newDesk(t *testing.T, env ...string) desk {
	base := []string{
		"GIT_CONFIG_GLOBAL=" + os.DevNull, "GIT_CONFIG_NOSYSTEM=1", "GIT_ALLOW_PROTOCOL=file",
		"GIT_AUTHOR_NAME=test", "GIT_AUTHOR_EMAIL=test@example.invalid",
		"GIT_COMMITTER_NAME=test", "GIT_COMMITTER_EMAIL=test@example.invalid", "GOPROXY=off",
	}
	for _, setting := range os.Environ() {
		name, _, _ := strings.Cut(setting, "=")
		// A calling make or git hook would steer ours.
		if !strings.HasPrefix(name, "GIT_") && !strings.Contains(" GOPROXY MAKEFLAGS DESTDIR PREFIX VERSION TAILWISE_STORE ", " "+name+" ") {
			base = append(base, setting)
		}
	}
	return desk{t, t.TempDir(), append(base, env...)}
}

// sh runs a script that must succeed, and returns all that it wrote.
func (d desk) sh(script string, args ...string) string {
	d.t.Helper()
	cmd := exec.Command("bash", append([]string{"-euo", "pipefail", "-c", script, "bash"}, args...)...)
	cmd.Dir, cmd.Env = d.dir, d.env
	output, err := cmd.CombinedOutput()
	if err != nil {
		d.t.Fatalf("%s\n%v\n%s", script, err, output)
	}
	return string(output)
}

func (d desk) want(output string, parts ...string) {
	d.t.Helper()
	for _, part := range parts {
		if !strings.Contains(output, part) {
			d.t.Errorf("want %q in:\n%s", part, output)
		}
	}
}

// wantWorks runs an embedded example with an installed binary, in a folder of its own.
func (d desk) wantWorks(binary, version string) {
	d.t.Helper()
	output := newDesk(d.t).sh(`"$1" version; "$1" init --example flow; "$1" run; "$1" log --json`, filepath.Join(d.dir, binary))
	d.want(output, "tailwise "+version, "bottom 5%", "400 model runs", `"version": "`+version)
}

// publish commits the files of the work tree to a new repository, so that the
// tests depend on neither the checkout's branch nor what it has committed.
func publish(t *testing.T) desk {
	checkout, err := filepath.Abs(root)
	if err != nil {
		t.Fatal(err)
	}
	origin := newDesk(t)
	origin.sh(`git -c safe.directory="$1" -C "$1" ls-files -z --cached --others --exclude-standard |
			tar -C "$1" --null --ignore-failed-read -T - -cf - | tar -xf - --no-same-owner
		git init -q -b any/name && git add . && git commit -qm Publish`, checkout)
	return origin
}

func TestIntegrationInstall(t *testing.T) {
	origin := publish(t)
	commit := origin.sh("git rev-parse HEAD")[:12]

	t.Run("clone", func(t *testing.T) {
		d := newDesk(t)
		d.sh(`git clone -q "$1" clone
			make -C clone install DESTDIR="$PWD/staged root" PREFIX=/opt/uq
			rm -rf clone`, origin.dir)
		d.wantWorks("staged root/opt/uq/bin/tailwise", commit[:7])
	})

	t.Run("dist", func(t *testing.T) { testDist(t, origin) })

	t.Run("go install from a branch", func(t *testing.T) { goInstall(t, origin, commit) })
	origin.sh("git switch -q --detach && git branch -D any/name")
	t.Run("go install from a detached HEAD", func(t *testing.T) { goInstall(t, origin, commit) })
}

// goInstall keeps the made-up version out of the user's module cache, which serves
// the dependencies. Its own cache starts empty, but always at one path, since that
// is in the key under which Go keeps the compiled SQLite.
func goInstall(t *testing.T, origin desk, commit string) {
	d := newDesk(t, "GOPRIVATE="+module, "GONOPROXY="+module, "GOSUMDB=off", "GOFLAGS=-modcacherw", "GIT_CONFIG_COUNT=1",
		"GIT_CONFIG_KEY_0=url.file://"+origin.dir+".insteadOf", "GIT_CONFIG_VALUE_0=https://"+module)
	modules, err := filepath.Abs(root + "/bin/_modules")
	if err != nil {
		t.Fatal(err)
	}
	d.sh(`rm -rf "$2"
		GOPROXY=file://$(go env GOMODCACHE)/cache/download GOMODCACHE=$2 GOBIN=$PWD/bin \
			go install -trimpath "$1/cmd/tailwise@latest"
		rm -rf "$2"`, module, modules)
	d.wantWorks("bin/tailwise", "v0.0.0-")
	d.want(d.sh("bin/tailwise version"), commit)
}

func TestIntegrationWithoutCgo(t *testing.T) {
	d := newDesk(t)
	source, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	d.sh(`CGO_ENABLED=0 go build -C "$1" -buildvcs=false -o "$PWD/tailwise" . && ./tailwise init && ./tailwise validate`, source)
	for _, command := range []string{"run", "plan", "log"} {
		d.want(d.sh(`./tailwise "$1" || echo "exit code $?"`, command), "without cgo", "gcc", "CGO_ENABLED=1", "exit code 1")
	}
	d.want(d.sh("./tailwise version && test ! -e .tailwise"), "no cgo")
}

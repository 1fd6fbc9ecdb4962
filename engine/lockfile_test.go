package engine

import (
	"errors"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/store"
)

var update = flag.Bool("update", false, "write the fixtures of format 1; never once it is released")

const (
	lockFixture = "testdata/format1.lock"
	lockedStudy = chain + `
study { seed = 7 }
variable "note" { default = "a = \"b\"\n" }
variable "sides" { default = ["bottom", "top"] }
`
)

func (f folder) lock(text string) *Lock { return f.lockWith(text, hclspec.Options{}) }

func (f folder) lockWith(text string, opts hclspec.Options) (lock *Lock) {
	study, err := hclspec.Parse(filepath.Join(f.dir, "study.hcl"), []byte(text), opts)
	check(f.T, err)
	f.with(store.Open, func(st *store.Store) (err error) {
		if _, err = Run(f.Context(), study, st, Options{}); err == nil {
			lock, err = NewLock(f.Context(), study, st)
		}
		return err
	})
	return lock
}

func TestLockOfFormat1IsReadWhole(t *testing.T) {
	if *update {
		check(t, os.WriteFile(lockFixture, newFolder(t).lockWith(lockedStudy, hclspec.Options{Replicates: 2}).Text(), 0o666))
	}
	content, err := os.ReadFile(lockFixture)
	check(t, err)
	lock, err := ParseLock(lockFixture, content)
	check(t, err)
	if string(lock.Text()) != strings.ReplaceAll(string(content), "\r\n", "\n") {
		t.Errorf("it reads back as\n%s", lock.Text())
	}
}

func TestParseLockNamesTheFault(t *testing.T) {
	text := string(newFolder(t).lock(chain).Text())
	for want, bad := range map[string]string{
		"has format 2":             edited(text, "lock 1", "lock 2"),
		"merge conflict at line 2": edited(text, "seed", "<<<<<<< HEAD\nseed"),
		"was edited":               edited(text, "seed = 1", "seed = 2"),
		"Line 2 of":                edited(text, "seed = 1", "seed = x"),
		"cut short":                text[:len(text)/2],
		"not a lock file":          "",
	} {
		if _, err := ParseLock("a.lock", []byte(bad)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		} else if newer := errors.As(err, new(*NewerLockError)); newer != (want == "has format 2") {
			t.Errorf("%v: newer is %v", err, newer)
		}
	}
}

package crate

import (
	"archive/zip"
	"bytes"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tailwise-uq/tailwise/store"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// example returns a small crate, with file names that need escaping.
func example(t *testing.T, license string) []byte {
	at := time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)
	c := &Contents{
		Run: 3, End: store.End{Time: at, Outcome: "done"},
		Start: store.Start{Time: at, User: "u", Version: "v1", Text: "# study\n", Replicates: 1, Variables: map[string]string{"n": "8"}},
	}
	var out bytes.Buffer
	w := NewWriter(&out, at)
	must(t, w.AddBytes("my study.hcl", false, []byte(c.Start.Text)))
	must(t, w.AddBytes("a:b/caf\u00e9 #1%.sh", true, []byte("echo 1\n")))
	must(t, w.AddResults(nil))
	must(t, w.AddContents(c))
	must(t, w.Finish(About{Contents: c, Study: "my study.hcl", License: license}))
	return out.Bytes()
}

func unzip(t *testing.T, data []byte) map[string]string {
	z, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	must(t, err)
	files := map[string]string{}
	for _, f := range z.File {
		in, err := f.Open()
		must(t, err)
		content, err := io.ReadAll(in)
		must(t, err)
		files[f.Name] = string(content)
	}
	return files
}

func rezip(t *testing.T, files map[string]string, rename func(string) string) []byte {
	var out bytes.Buffer
	z := zip.NewWriter(&out)
	for name, content := range files {
		w, err := z.Create(rename(name))
		must(t, err)
		_, err = io.WriteString(w, content)
		must(t, err)
	}
	must(t, z.Close())
	return out.Bytes()
}

func open(t *testing.T, data []byte) (*Contents, error) {
	path := filepath.Join(t.TempDir(), "c.zip")
	must(t, os.WriteFile(path, data, 0o600))
	r, err := Open(t.Context(), path)
	if err != nil {
		return nil, err
	}
	defer func() { must(t, r.Close()) }()
	return r.Contents()
}

func TestDesktopsMayZipAgain(t *testing.T) {
	files := unzip(t, example(t, ""))
	files["__MACOSX/x/._y"], files[".DS_Store"], files["empty/"] = "x", "x", ""
	for desktop, r := range map[string]*strings.Replacer{
		"macOS": strings.NewReplacer("\u00e9", "e\u0301"), "Windows": strings.NewReplacer("empty/", "empty/", "/", `\`, "\u00e9", "\x82"),
	} {
		if c, err := open(t, rezip(t, files, func(name string) string { return r.Replace("top/" + name) })); err != nil || c.Run != 3 {
			t.Errorf("%s: %v", desktop, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	list := func(old, text string) func(map[string]string) {
		return func(f map[string]string) { f[inventoryName] = strings.Replace(f[inventoryName], old, text, 1) }
	}
	for want, change := range map[string]func(map[string]string){
		"does not match its hash": func(f map[string]string) { f["my study.hcl"] = "# Study\n" },
		"is missing":              func(f map[string]string) { delete(f, metadataName) },
		"was added":               func(f map[string]string) { f["../x"] = "x" },
		"not a tailwise crate":    func(f map[string]string) { delete(f, inventoryName) },
		"Upgrade tailwise":        list(`"format": 1`, `"format": 2`),
		"limit of 8 GiB":          list(`"size": 8`, `"size": 9000000000`),
		"200 times its size":      list(`"size": 8`, `"size": 900000000`),
	} {
		files := unzip(t, example(t, ""))
		change(files)
		if _, err := open(t, rezip(t, files, strings.Clone)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// A flipped bit is refused, unless it is in a field of the zip that means nothing.
func TestFlippedBits(t *testing.T) {
	whole, random, refused := example(t, ""), rand.New(rand.NewPCG(1, 2)), 0
	for range 200 {
		data := bytes.Clone(whole)
		data[random.IntN(len(data))] ^= 1 << random.IntN(8)
		if c, err := open(t, data); err != nil {
			refused++
		} else if c.Run != 3 || c.Start.Variables["n"] != "8" {
			t.Fatalf("read %+v", c)
		}
	}
	if refused < 100 {
		t.Errorf("only %d of 200 were refused", refused)
	}
}

func TestPlaceKeepsRelativePaths(t *testing.T) {
	files := []string{"sim.sh", "../sim.sh", "../../study/sim.sh", "../study/sim.sh"}
	study, places := Place("../s.hcl", files)
	seen := map[string]bool{}
	for _, file := range files {
		place := places[file]
		if !filepath.IsLocal(place) || seen[place] || place != filepath.Join(filepath.Dir(study), file) {
			t.Errorf("%s is at %s, and the study at %s", file, place, study)
		}
		seen[place] = true
	}
}

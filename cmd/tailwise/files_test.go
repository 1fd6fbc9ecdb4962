package main

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/rogpeppe/go-internal/testscript"
	"golang.org/x/text/encoding/unicode"
)

func write(ts *testscript.TestScript, file, text string) {
	ts.Check(os.WriteFile(ts.MkAbs(file), []byte(text), 0o666))
}

var escapes = strings.NewReplacer(`\n`, "\n", `\e`, "\x1b")

func replace(ts *testscript.TestScript, args []string) {
	text, old := ts.ReadFile(args[0]), escapes.Replace(args[1])
	if !strings.Contains(text, old) {
		ts.Fatalf("%s does not hold %q", args[0], old)
	}
	write(ts, args[0], strings.ReplaceAll(text, old, escapes.Replace(args[2])))
}

func appendRepeated(ts *testscript.TestScript, args []string) {
	var text strings.Builder
	text.WriteString(ts.ReadFile(args[0]))
	piece := escapes.Replace(args[2])
	for i := range int(parseFloat(ts, args[1])) {
		text.WriteString(strings.ReplaceAll(piece, "@", strconv.Itoa(i+1)))
	}
	write(ts, args[0], text.String())
}

func recode(ts *testscript.TestScript, args []string) {
	text := ts.ReadFile(args[0])
	var err error
	switch args[1] {
	case "crlf":
		text = strings.ReplaceAll(text, "\n", "\r\n")
	case "bom":
		text = "\ufeff" + text
	case "utf16le":
		text, err = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	case "utf16be":
		text, err = unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(text)
	default:
		ts.Fatalf("unknown encoding %q", args[1])
	}
	ts.Check(err)
	write(ts, args[0], text)
}

// checkCalls counts the lines that programs have added to $CALLS, and empties it.
func checkCalls(ts *testscript.TestScript, args []string) {
	data, _ := os.ReadFile(ts.Getenv("CALLS")) // None is as good as empty.
	if got := strings.Count(string(data), "\n"); strconv.Itoa(got) != args[0] {
		ts.Fatalf("the program ran %d times, want %s", got, args[0])
	}
	write(ts, ts.Getenv("CALLS"), "")
}

func snapshot(ts *testscript.TestScript, args []string) {
	ts.Check(filepath.WalkDir(ts.MkAbs(args[0]), func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		var content string
		if !entry.IsDir() {
			content = ts.ReadFile(path)
		}
		fmt.Fprintf(ts.Stdout(), "%x %s\n", sha256.Sum256([]byte(content)), path)
		return nil
	}))
}

package main

import (
	"errors"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestMain puts this test binary on the PATH as tailwise.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"tailwise": main})
}

// TestScript runs testdata/script, where testdata/README.md lists the commands.
func TestScript(t *testing.T) {
	testdata, err := filepath.Abs("testdata")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join(testdata, "script"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("TESTDATA", testdata)
			env.Setenv("CALLS", filepath.Join(env.WorkDir, "calls"))
			env.Values[serverKey{}] = &modelServer{}
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits":    command(2, exits),
			"calls":    command(1, checkCalls),
			"fits":     command(1, fitsScreen),
			"json":     command(3, checkJSON),
			"computed": command(1, checkComputed),
			"same":     command(2, checkSame),
			"replace":  command(3, replace),
			"append":   command(3, appendRepeated),
			"recode":   command(2, recode),
			"snapshot": command(1, snapshot),
			"serve":    command(1, serve),
		},
	})
}

// command adapts a script command that needs some arguments and has no negation.
func command(least int, run func(*testscript.TestScript, []string)) func(*testscript.TestScript, bool, []string) {
	return func(ts *testscript.TestScript, negated bool, args []string) {
		if negated || len(args) < least {
			ts.Fatalf("this command takes at least %d arguments and cannot be negated", least)
		}
		run(ts, args)
	}
}

func exits(ts *testscript.TestScript, args []string) {
	if got := exitCode(ts.Exec(args[1], args[2:]...)); strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit code %d, want %s", got, args[0])
	}
	// A panic also ends in exit code 2.
	if strings.Contains(ts.ReadFile("stderr"), "goroutine ") {
		ts.Fatalf("the command panicked")
	}
}

// exitCode is -1 for a process that was killed or did not start.
func exitCode(err error) int {
	var exit *exec.ExitError
	switch {
	case err == nil:
		return 0
	case errors.As(err, &exit):
		return exit.ExitCode()
	}
	return -1
}

func fitsScreen(ts *testscript.TestScript, files []string) {
	for _, file := range files {
		for line := range strings.SplitSeq(ts.ReadFile(file), "\n") {
			if utf8.RuneCountInString(line) > 80 {
				ts.Fatalf("%s has a line of over 80 columns: %s", file, line)
			}
			if strings.ContainsFunc(line, unicode.IsControl) {
				ts.Fatalf("%s has a control character: %q", file, line)
			}
		}
	}
}

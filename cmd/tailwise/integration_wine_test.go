//go:build integration

package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// A wineDesk is a desk with a Wine of its own. In its scripts tw is the Windows binary, and tailwise the Linux one.
type wineDesk struct{ desk }

// startWine returns the environment of a new Wine, whose drive C holds tailwise.exe and sim.exe.
func startWine(t *testing.T) []string {
	checkout, err := filepath.Abs(root)
	if err != nil {
		t.Fatal(err)
	}
	prefix := t.TempDir()
	// Without Mono and Gecko, Wine offers no download.
	env := []string{"WINEPREFIX=" + prefix, "C=" + prefix + "/drive_c", "WINEDLLOVERRIDES=mscoree=;mshtml=;winemenubuilder.exe=",
		"WINEDEBUG=-all", "DISPLAY=", "LC_ALL=C.UTF-8"}
	d := newDesk(t, env...)
	d.sh(`"$1/.ci/install" wine wine64; make -C "$1" bin/release/windows-amd64/tailwise.exe`, checkout)
	t.Cleanup(func() { d.sh(`wineserver -k; wineserver -w`) })
	d.sh(`{ wineserver -p && wine wineboot --init; } >boot.log 2>&1 || { cat boot.log; exit 1; }
		cp "$1/bin/release/windows-amd64/tailwise.exe" "$C"
		cd "$1/cmd/tailwise/testdata/windows"
		x86_64-w64-mingw32-gcc -municode -o "$C/sim.exe" sim.c
		dll=$C/windows/system32/bcryptprimitives.dll
		test -e "$dll" || x86_64-w64-mingw32-gcc -shared -o "$dll" prng.c -ladvapi32
		mkdir "$C/tmp & (é)"; wine reg add 'HKCU\Environment' /v TMP /d 'C:\tmp & (é)' /f`, checkout)
	return env
}

// newWineDesk lies on drive C. Its path and that of the runs' folders need quotes.
func newWineDesk(t *testing.T, env []string) wineDesk {
	d := wineDesk{newDesk(t, env...)}
	d.dir = d.desk.sh(`dir=$(mktemp -d "$C/my study (é) XXXX"); cp "$C/sim.exe" "$dir"; printf %s "$dir"`)
	return d
}

func (d wineDesk) sh(script string, args ...string) string {
	d.t.Helper()
	return d.desk.sh(`tw() { timeout 120 wine 'C:\tailwise.exe' "$@"; }
		fails() { if "$@"; then return 1; fi; }
		eventually() { for _ in {1..600}; do "$@" && return; sleep 0.1; done; return 1; }
		simulating() { grep -qsa 'sim\.exe.*'"${PWD##* }" /proc/[0-9]*/cmdline; }
		`+script, args...)
}

// write saves a file with Windows' line ends.
func (d wineDesk) write(name, text string) {
	d.t.Helper()
	if err := os.WriteFile(filepath.Join(d.dir, name), []byte(strings.ReplaceAll(text, "\n", "\r\n")), 0o666); err != nil {
		d.t.Fatal(err)
	}
}

// writeStudy saves study.hcl, which runs a model at n points.
func (d wineDesk) writeStudy(n int, model, output string) {
	d.t.Helper()
	d.write("study.hcl", fmt.Sprintf(`input "x" { distribution = uniform(1, 2) }
model "m" {
%s
  output "y" {
    pattern = "y = (\\S+)"
    %s
  }
}
sample "s" { n = %d }
evaluate "e" {
  from  = sample.s
  model = model.m
}
`, model, output, n))
}

// wantDoubled runs the study, and checks that sim.exe was handed x and then the words, and that y was read.
// It returns the line that point prints, and what that must print.
func (d wineDesk) wantDoubled(words []string) (line, printed string) {
	d.t.Helper()
	d.want(d.sh(`tw run "C:\\${PWD##*/}\\study.hcl"`), "3 model runs")
	type value struct{ Value float64 }
	var point struct {
		Inputs  []value
		Command string
		Run     struct {
			Outputs  []value
			Captures []struct{ Text string }
		}
	}
	if err := json.Unmarshal([]byte(d.sh(`tw point evaluate.e 2 -o "by hand" --json`)), &point); err != nil {
		d.t.Fatal(err)
	}
	if x, y := point.Inputs[0].Value, point.Run.Outputs[0].Value; y != 2*x {
		d.t.Errorf("x = %v gave y = %v", x, y)
	}
	printed = "\n[" + strings.Join(words, "]\r\n[") + "]\r\n"
	if got := point.Run.Captures[0].Text; !strings.HasSuffix(got, printed) {
		d.t.Errorf("the program got %q, want %q", got, printed)
	}
	d.sh(`test -z "$(ls "$C/tmp & (é)")"`)
	return point.Command, printed
}

func hclList(words []string) string {
	text, _ := json.Marshal(words)
	return strings.Trim(string(text), "[]")
}

func TestIntegrationWindows(t *testing.T) {
	env := startWine(t)

	t.Run("flow", func(t *testing.T) {
		d := newWineDesk(t, env)
		d.want(d.sh(`tw init --example flow; tw run`), "bottom 5%", "400 model runs", "m³/yr")
		d.want(d.sh(`tw report; cat flow.html`), "<svg", "</html>")
		d.want(d.sh(`tw fmt; tw lock; tw export -o flow.zip; tw gc; tw check; tw run`), " 0 computed")
		d.want(d.sh(`mkdir linux; cd linux; unzip -q ../flow.zip; tailwise import; tailwise run`), " 0 computed")
		d.want(d.sh(`fails tw run --executor slurm`), "does not work on Windows")
	})

	t.Run("exe", func(t *testing.T) {
		d := newWineDesk(t, env)
		words := []string{"a b", "", `say "hi"`, `C:\my dir\`, `\"`, "%PATH%", "a&b|c>d^", "é€", "two\tparts"}
		d.writeStudy(3, `command = ["sim", "${x}", `+hclList(words)+`]`, "")
		d.wantDoubled(words)
		d.sh(`tw verify --rerun 1`)
		d.want(d.sh(`echo >>sim.exe; tw run`), "3 model runs")
	})

	t.Run("bat", func(t *testing.T) {
		d := newWineDesk(t, env)
		d.write("run it.bat", "@echo off\nsim %*\n")
		words := []string{"a b", "", "a&b", "c|d", "e>f", "k=1,2;3", "(!PATH!)", "é", `C:\dir\`}
		d.writeStudy(3, `command = ["./run it.bat", "${x}", `+hclList(words)+`]
  files = ["sim.exe", "SIM.EXE"]`, "")
		line, printed := d.wantDoubled(words)
		d.want(d.sh(`printf '@echo off\r\n%s\r\n' "$1" | iconv -f UTF-8 -t CP437 >hand.bat; wine cmd /c hand.bat`, line), printed)
		for _, word := range []string{"%PATH%", `"&echo y = 1`} {
			d.writeStudy(1, `command = ["run it.bat", `+hclList([]string{word})+`]`, "")
			d.want(d.sh(`fails tw run`), "cmd.exe would alter")
		}
	})

	t.Run("a script for cmd", func(t *testing.T) {
		d := newWineDesk(t, env)
		d.writeStudy(3, `command = ["cmd", "/c", "sim.exe ${x} \"a b\" >o.txt && type o.txt"]`, "")
		d.wantDoubled([]string{"a b"})
	})

	t.Run("Path leads into the study", func(t *testing.T) {
		d := newWineDesk(t, env)
		d.writeStudy(3, `command = ["sim", "${x}", "ok"]
  env = { Path = "bin" }`, "")
		d.sh(`mkdir bin; mv sim.exe bin`)
		d.wantDoubled([]string{"ok"})
		d.want(d.sh(`echo >>bin/sim.exe; tw run`), "3 model runs")
	})

	t.Run("an old result in other letters is not read", func(t *testing.T) {
		d := newWineDesk(t, env)
		d.write("OUT.TXT", "y = 1\n")
		d.writeStudy(1, `command = ["sim", "${x}"]
  files = ["."]`, `file = "out.txt"`)
		d.want(d.sh(`fails tw run`), "out.txt")
	})

	t.Run("crash", func(t *testing.T) {
		d := newWineDesk(t, env)
		d.writeStudy(1, `command = ["sim", "crash"]`, "")
		d.want(d.sh(`fails tw run`), "0xC0000005 (access violation)")
	})

	// The child's file, whose name is on its command line, shows that it had started.
	hanging := func(t *testing.T, timeout string) wineDesk {
		d := newWineDesk(t, env)
		d.writeStudy(1, fmt.Sprintf(`command = ["sim", "hang", "C:/%s"]
  timeout = %q`, d.sh(`printf %s "${PWD##* }"`), timeout), "")
		return d
	}
	t.Run("a timeout ends the children", func(t *testing.T) {
		d := hanging(t, "5s")
		d.want(d.sh(`fails tw run; test -e "$C/${PWD##* }"; eventually fails simulating`), "timed out after 5s")
	})
	for name, signal := range map[string]string{"Ctrl-C": "INT", "a kill": "KILL"} {
		t.Run(name+" ends the children", func(t *testing.T) {
			d := hanging(t, "10m")
			// With job control a background process does not ignore INT.
			d.sh(`set -m; wine 'C:\tailwise.exe' run >run.log 2>&1 &
				eventually test -e "$C/${PWD##* }"; simulating; ls "$C"/tmp*/tailwise-*/run-*
				kill -"$1" $!; fails wait $!; eventually fails simulating`, signal)
			d.writeStudy(3, `command = ["sim", "${x}", "ok"]`, "")
			d.wantDoubled([]string{"ok"})
			if signal == "INT" {
				d.want(d.sh(`tw log`), "interrupted")
			}
		})
	}

	t.Run("a crate from Linux", func(t *testing.T) {
		d := newWineDesk(t, env)
		d.writeStudy(5, `command = ["./solve", "${x}"]
  files = ["lib/**"]
  templates = { "in/deck.txt" = "decks/deck.tpl" }`, `file = "out/y.txt"`)
		// No file's first bytes tell its executable bit.
		d.sh(`mkdir -p lib/deep decks
			echo 'mkdir out; echo "y = $1" >out/y.txt' >solve
			echo '#!/bin/sh' >lib/deep/sourced.sh; echo 1 >lib/data.txt; echo '${x}' >decks/deck.tpl
			chmod +x solve lib/data.txt decks/deck.tpl
			tailwise run; tailwise lock; tailwise export -o linux.zip
			unzip -q linux.zip -d there; cp study*.lock there; find there -type f -exec chmod -x {} +`)
		d.want(d.sh(`cd there; tw import; tw run`), "0 computed, 2 cached; no model runs")
		d.sh(`cd there; tw verify`)
		// Only the stored runs can answer here, since Windows cannot start the script.
		d.want(d.sh(`cd there; sed -i 's/n = 5/n = 4/' study.hcl; tw run`), "2 computed")
	})
}

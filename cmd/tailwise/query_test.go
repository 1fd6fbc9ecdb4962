package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rogpeppe/go-internal/testscript"
)

// runJSON is what the tests read of `tailwise run --json`.
type runJSON struct {
	Stages []struct {
		Address, Status, Key, Artifact string
		Replicate                      int
	}
	Results json.RawMessage
}

// differs explains how two runs differ in their keys, artifacts or results.
func (r runJSON) differs(want runJSON) error {
	if len(r.Stages) == 0 || len(r.Stages) != len(want.Stages) {
		return fmt.Errorf("%d stages, want %d", len(r.Stages), len(want.Stages))
	}
	for i, got := range r.Stages {
		got.Status = want.Stages[i].Status
		if got != want.Stages[i] || got.Artifact == "" {
			return fmt.Errorf("stage %+v, want %+v", got, want.Stages[i])
		}
	}
	if !slices.Equal(r.Results, want.Results) {
		return errors.New("the artifacts are the same, but the results are not")
	}
	return nil
}

func readRun(ts *testscript.TestScript, file string) (run runJSON) {
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(file)), &run))
	return run
}

func checkSame(ts *testscript.TestScript, args []string) {
	ts.Check(readRun(ts, args[0]).differs(readRun(ts, args[1])))
}

func checkComputed(ts *testscript.TestScript, args []string) {
	run := readRun(ts, args[0])
	if len(run.Stages) == 0 {
		ts.Fatalf("the run has no stages")
	}
	var got []string
	for _, stage := range run.Stages {
		if stage.Status == "computed" {
			got = append(got, stage.Address)
		} else if stage.Status != "cached" {
			ts.Fatalf("%s is %s", stage.Address, stage.Status)
		}
	}
	slices.Sort(got)
	if want := slices.Sorted(slices.Values(args[1:])); !slices.Equal(got, want) {
		ts.Fatalf("computed %v, want %v", got, want)
	}
}

func checkJSON(ts *testscript.TestScript, args []string) {
	var value any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(args[0])), &value))
	for step := range strings.SplitSeq(args[1], "/") {
		var found bool
		if value, found = member(value, step); !found {
			ts.Fatalf("%s has no %q", args[1], step)
		}
	}
	if len(args) > 3 {
		got, isNumber := value.(float64)
		if !isNumber || math.Abs(got-parseFloat(ts, args[2])) > parseFloat(ts, args[3]) {
			ts.Fatalf("%s is %v, want %s within %s", args[1], value, args[2], args[3])
		}
		return
	}
	text, isText := value.(string)
	if !isText {
		encoded, err := json.Marshal(value)
		ts.Check(err)
		text = string(encoded)
	}
	pattern, err := regexp.Compile(`(?s)^(?:` + args[2] + `)$`)
	ts.Check(err)
	if !pattern.MatchString(text) {
		ts.Fatalf("%s is %s, want %s", args[1], text, args[2])
	}
}

// member finds a key in an object, or a position or an address in a list.
func member(value any, step string) (any, bool) {
	if object, ok := value.(map[string]any); ok {
		value, ok = object[step]
		return value, ok
	}
	list, isList := value.([]any)
	if isList && step == "#" {
		return float64(len(list)), true
	}
	for i, item := range list {
		if address, _ := member(item, "address"); address == step || strconv.Itoa(i) == step {
			return item, true
		}
	}
	return nil, false
}

func parseFloat(ts *testscript.TestScript, text string) float64 {
	v, err := strconv.ParseFloat(text, 64)
	ts.Check(err)
	return v
}

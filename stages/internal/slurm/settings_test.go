package slurm

import (
	"slices"
	"testing"
	"time"
)

func TestCheckNamesTheAttribute(t *testing.T) {
	for attribute, cases := range map[string][]Settings{
		"partition":       {{Partition: "a\nb"}},
		"time":            {{Time: "soon"}, {Time: "-5m"}, {Time: "1:2:3:4"}},
		"memory":          {{Memory: "1.5G"}, {Memory: "lots"}},
		"points_per_task": {{PointsPerTask: -1}},
		"nodes":           {{Nodes: -1}, {Nodes: 3, NTasks: 2}},
		"poll":            {{Poll: time.Millisecond}},
		"options":         {{Options: []string{"-J", "--qos=a"}}, {Options: []string{"--qos long"}}, {Options: []string{"--job=x"}}, {Options: []string{"--"}}},
	} {
		for _, s := range cases {
			if problems := Check(s); len(problems) != 1 || problems[0].Attribute != attribute {
				t.Errorf("%+v: got %v, want one problem with %s", s, problems, attribute)
			}
		}
	}
}

func TestFlags(t *testing.T) {
	s := Settings{Partition: "a b", Account: "$(x)", Time: "1h30m1s", Memory: "4G", CPUs: 2, NTasks: 8, Nodes: 4, Options: []string{"--wait-all-nodes=1"}}
	want := []string{"--wait-all-nodes=1", "--partition=a b", "--account=$(x)", "--time=91", "--mem=4G", "--cpus-per-task=2", "--ntasks=8", "--nodes=4"}
	if got := s.flags(); !slices.Equal(got, want) || Check(s) != nil {
		t.Errorf("got %q and %v, want %q", got, Check(s), want)
	}
}

func TestLogPattern(t *testing.T) {
	for dir, want := range map[string]string{"/a 100%j": "/a 100%%j/task-%a.log", `/a\b`: "/dev/null"} {
		if got := logPattern(dir); got != want {
			t.Errorf("%s: got %s, want %s", dir, got, want)
		}
	}
}

func TestRanges(t *testing.T) {
	if got := ranges([]int{0, 1, 2, 5, 7, 8}); got != "0-2,5,7-8" {
		t.Error(got)
	}
}

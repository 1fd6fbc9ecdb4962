package stages

import (
	"slices"
	"testing"
	"time"
)

// forgetfulStore holds no run, and grants every claim.
type forgetfulStore struct{ RunStore }

func (forgetfulStore) Get(key string) (StoredRun, error)                { return StoredRun{Key: key}, nil }
func (forgetfulStore) Put(string, []StoredRun, map[string]string) error { return nil }
func (forgetfulStore) MeanDuration(string) (time.Duration, bool, error) { return 0, false, nil }
func (forgetfulStore) Claim(keys, _ []string) ([]bool, error) {
	return slices.Repeat([]bool{true}, len(keys)), nil
}

// echoProgram gives z = the named input and y = c, with nothing in sorted order.
func echoProgram(t *testing.T, input string, changes ...func(*ProgramSpec)) *Model {
	spec := ProgramSpec{
		Dir: t.TempDir(), Command: []string{"echo", "z=${" + input + "} y=${c}"}, Inputs: []string{"c", "a", "b"},
		Outputs: []ProgramOutput{{Name: "z", Pattern: `z=(\S+)`}, {Name: "y", Pattern: `y=(\S+)`}},
	}
	for _, change := range changes {
		change(&spec)
	}
	model, problems := NewProgram("echo", spec)
	if problems != nil {
		t.Fatal(problems)
	}
	return model
}

func TestProgramColumnsGoByName(t *testing.T) {
	s := unitStudy(t, "a", "b", "c")
	names, columns := s.run(s.stage("evaluate", with{"from": s.stage("sample", with{"n": 5}), "model": echoProgram(t, "a")})).Table()
	if !slices.Equal(names, []string{"a", "b", "c", "y", "z"}) || !slices.Equal(columns[3], columns[2]) || !slices.Equal(columns[4], columns[0]) {
		t.Errorf("%v: %v", names, columns)
	}
}

func TestLimitsAreInTheKeyOnlyUnderDrop(t *testing.T) {
	s := unitStudy(t, "a", "b", "c")
	points := s.stage("sample", with{"n": 5})
	for _, change := range []func(*ProgramSpec){
		func(spec *ProgramSpec) { spec.Timeout = time.Minute },
		func(spec *ProgramSpec) { spec.Retries = 1 },
	} {
		for _, policy := range []string{"error", "drop"} {
			key := func(m *Model) string {
				return s.key(s.stage("evaluate", with{"from": points, "model": m, "on_failure": policy}))
			}
			if differs := key(echoProgram(t, "a")) != key(echoProgram(t, "a", change)); differs != (policy == "drop") {
				t.Errorf("%s: the keys differ: %v", policy, differs)
			}
		}
	}
}

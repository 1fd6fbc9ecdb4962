package stages

import (
	"context"
	"crypto/sha256"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

// A testStudy builds and runs stages without a study file.
type testStudy struct {
	t         testing.TB
	scope     *Scope
	seed      int64
	artifacts map[*Stage]*Artifact
}

func newStudy(t testing.TB, inputs ...Input) *testStudy {
	return &testStudy{t: t, scope: &Scope{Inputs: inputs}, seed: 1, artifacts: map[*Stage]*Artifact{}}
}

func input(name, family string, params ...float64) Input {
	return Input{Name: name, Distribution: Distribution{Family: family, Params: params}}
}

func discreteInput(name string, values ...float64) Input {
	return Input{Name: name, Distribution: Distribution{Family: "discrete", Values: values}}
}

// unitStudy has inputs that are uniform on (0, 1).
func unitStudy(t testing.TB, names ...string) *testStudy {
	var inputs []Input
	for _, name := range names {
		inputs = append(inputs, input(name, "uniform", 0, 1))
	}
	return newStudy(t, inputs...)
}

// goModel is a model written in Go. Its key is its name.
type goModel struct {
	name    string
	outputs []func(x []float64) float64
	noisy   bool
}

func (m goModel) Draws() bool { return m.noisy }

func (m goModel) KeyLines() []KeyLine { return []KeyLine{{Label: "go", Value: m.name}} }

func (m goModel) Run(_ context.Context, job stage.ModelJob) ([][]float64, error) {
	y, x := make([][]float64, len(m.outputs)), make([]float64, len(job.Inputs))
	for i := range job.Rows {
		for j := range x {
			x[j] = job.Inputs[j][i]
		}
		for k, f := range m.outputs {
			y[k] = append(y[k], f(x))
		}
	}
	return y, nil
}

// model has the outputs y and z, of all the inputs sorted by name.
func (s *testStudy) model(name string, outputs ...func(x []float64) float64) *Model {
	return stage.NewModel(name, slices.Sorted(slices.Values(InputOrder(s.scope.Inputs, nil))), []string{"y", "z"}[:len(outputs)], goModel{name: name, outputs: outputs})
}

// with holds a block's attributes as plain Go values.
type with map[string]any

func settingOf(v any) Setting {
	switch v := v.(type) {
	case int:
		return Number(v)
	case float64:
		return Number(v)
	case string:
		return Text(v)
	case bool:
		return Bool(v)
	}
	return v.(Setting)
}

func (s *testStudy) try(kind string, attributes with) (*Stage, []*Problem) {
	settings := map[string]Setting{}
	for name, v := range attributes {
		if v != nil {
			settings[name] = settingOf(v)
		}
	}
	return New(kind, kind+".it", settings, s.scope)
}

func (s *testStudy) stage(kind string, attributes with) *Stage {
	s.t.Helper()
	stage, problems := s.try(kind, attributes)
	if len(problems) > 0 {
		s.t.Fatalf("%s %v: %v", kind, attributes, problems)
	}
	return stage
}

// runs returns an evaluate stage of f on n Sobol' points.
func (s *testStudy) runs(n int, f ...func(x []float64) float64) *Stage {
	s.t.Helper()
	return s.stage("evaluate", with{"from": s.stage("sample", with{"n": n}), "model": s.model("m", f...)})
}

// attempt runs a stage. The artifact has been through its encoding.
func (s *testStudy) attempt(stage *Stage) (*Artifact, error) {
	s.t.Helper()
	if a := s.artifacts[stage]; a != nil {
		return a, nil
	}
	for _, up := range stage.Upstream() {
		s.run(up)
	}
	programs := NewPrograms(ProgramOptions{Store: forgetfulStore{}, Spool: s.t.TempDir()})
	defer programs.Close()
	a, _, err := stage.Run(s.t.Context(), Env{Seed: s.seed, Upstream: s.artifacts, Programs: programs, Ledger: &Ledger{}})
	if err != nil {
		return nil, err
	}
	parts, err := a.Encode()
	if err != nil {
		return nil, err
	}
	s.artifacts[stage], err = Decode(parts)
	return s.artifacts[stage], err
}

func (s *testStudy) run(stage *Stage) *Artifact {
	s.t.Helper()
	a, err := s.attempt(stage)
	if err != nil {
		s.t.Fatalf("%s: %v", stage.Address(), err)
	}
	return a
}

// result runs a new stage and returns its result for the output y.
func (s *testStudy) result(kind string, attributes with) Result {
	s.t.Helper()
	return s.run(s.stage(kind, attributes)).Summary().Result.Get("y")
}

func digest(parts ...[]byte) string {
	h := sha256.New()
	for _, part := range parts {
		fmt.Fprintln(h, len(part))
		h.Write(part)
	}
	return fmt.Sprintf("%x", h.Sum(nil)[:10])
}

func (s *testStudy) digest(stage *Stage) string {
	s.t.Helper()
	parts, err := s.run(stage).Encode()
	if err != nil {
		s.t.Fatal(err)
	}
	return digest(parts...)
}

// key runs what the stage needs and returns its key lines.
func (s *testStudy) key(stage *Stage) string {
	s.t.Helper()
	var key strings.Builder
	for _, line := range stage.Key(s.seed, 0) {
		if line.Upstream != nil {
			line.Value = s.digest(line.Upstream)
		}
		fmt.Fprintf(&key, "%s: %s\n", line.Label, line.Value)
	}
	return key.String()
}

func wantNear(t testing.TB, r Result, want, tolerance float64, path ...string) {
	t.Helper()
	if got, ok := r.Get(path...).Float(); !ok || !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %s, want %v ± %v", strings.Join(path, "."), jsonOf(r.Get(path...)), want, tolerance)
	}
}

func wantWarning(t testing.TB, a *Artifact, part string) {
	t.Helper()
	if all := strings.Join(a.Summary().Warnings, "\n"); !strings.Contains(all, part) {
		t.Errorf("warnings %q lack %q", all, part)
	}
}

// wantRefusal checks that a block has exactly one problem, which says every part.
func (s *testStudy) wantRefusal(kind string, attributes with, parts ...string) {
	s.t.Helper()
	_, problems := s.try(kind, attributes)
	if len(problems) != 1 {
		s.t.Errorf("%s %v: problems %v, want one", kind, attributes, problems)
		return
	}
	wantError(s.t, problems[0], parts...)
}

func wantError(t testing.TB, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("error %q lacks %q", err, part)
		}
	}
}

func floatOf(r Result) float64 {
	v, _ := r.Float()
	return v
}

func jsonOf(r Result) string {
	data, _ := r.MarshalJSON()
	return string(data)
}

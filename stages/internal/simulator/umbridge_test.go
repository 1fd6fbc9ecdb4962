package simulator

import (
	"slices"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/series"
	"github.com/tailwise-uq/tailwise/stages/internal/umbridge"
)

func TestSeriesTakesConsecutiveValuesOfAServer(t *testing.T) {
	p, err := Load(Spec{
		Dir: t.TempDir(), Inputs: []string{"a"}, Version: "1", UMBridge: &UMBridge{URL: "http://localhost:4242", Name: "forward"},
		Outputs: []Output{{Name: "z"}, {Name: "level", Series: &series.Axis{Name: "time", Values: []float64{0, 1, 2}}}, {Name: "b"}},
	})
	if err != nil {
		t.Fatal(err)
	}
	model, _ := p.Server()
	want := []float64{5, 4e-30, 3, -2, 1}
	got, failure := p.Read(p.Answered(&umbridge.Client{Model: model}, []float64{0.5}, want, nil))
	if model.Outputs != len(want) || failure != nil || !slices.Equal(got, want) {
		t.Errorf("asks for %d values, and reads %v, %v; want %v", model.Outputs, got, failure, want)
	}
}

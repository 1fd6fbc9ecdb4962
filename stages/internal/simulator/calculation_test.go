package simulator

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/formula"
)

func TestKitCarriesCalculations(t *testing.T) {
	dir := t.TempDir()
	must(0, os.WriteFile(filepath.Join(dir, "deck.tpl"), []byte("${card}\n${root}"), 0o666))
	terms := map[string]Term{
		"root": {Source: "sqrt(a)", Format: "%6.3f", Value: &formula.Expr{Op: "sqrt", Args: []*formula.Expr{{Name: "a"}}}},
		"card": {Source: "cards[m]", Choices: []string{"WOOD", "${a}"}, Value: &formula.Expr{Name: "m"}},
	}
	program := must(Load(Spec{
		Dir: dir, Command: []string{"true"}, Templates: map[string]string{"deck": "deck.tpl"},
		Inputs: []string{"a", "m"}, Labels: map[string][]string{"m": {"oak", "steel"}}, Outputs: []Output{{Name: "y"}},
		Resolve: func(name string) ([]Term, error) { return []Term{terms[name]}, nil },
	}))
	must(program.Snapshot(filepath.Join(dir, "kit")))
	kit := must(OpenKit(filepath.Join(dir, "kit")))
	if kit.Digest() != program.Digest() {
		t.Error("the kit has another digest than its program")
	}
	run := must(kit.Prepare(t.TempDir(), []float64{2, 1}))
	if got := string(must(os.ReadFile(filepath.Join(run.Dir, "deck")))); got != "${a}\n 1.414" {
		t.Errorf("the deck is %q", got)
	}
	_, err := kit.Prepare(t.TempDir(), []float64{-1, 0})
	if err == nil || !strings.Contains(err.Error(), "sqrt(a) is NaN") || !strings.Contains(err.Error(), "deck.tpl line 2") {
		t.Errorf("the root of -1 gives %v", err)
	}
}

package extremum

import (
	"regexp"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

var (
	// firstStages matches the stages that the first release expanded a block to, as KIND.KEY.
	firstStages = regexp.MustCompile(`^((sample|propose|evaluate)\.round\d+|fit\.final|indices\.global|(sample|resample|evaluate)\.pool|` +
		`(filter|indices)\.(bottom|top)(_\d[\d.e-]*)?)$`)
	// firstAttributes are those that it took, and solver, which shows in the key of the fit.
	firstAttributes = []string{"model", "from", "budget", "fraction", "output", "profile", "on_failure", "stream", "solver"}
)

// setOrigins tells each stage how the first release expanded the block. A block with
// a later attribute was edited since, so no stage of it counts as merely gained.
func (x *expansion) setOrigins() {
	edited := slices.ContainsFunc(stage.SortedKeys(x.settings), func(name string) bool { return !slices.Contains(firstAttributes, name) })
	for _, s := range x.stages {
		switch step := s.Kind() + strings.TrimPrefix(s.Address(), s.Kind()+"."+x.name); {
		case !firstStages.MatchString(step):
			stage.SetOrigin(s, stage.Origin{Absent: !edited})
		case step == "fit.final" && x.Solver == "auto":
			stage.SetOrigin(s, stage.Origin{Lines: map[string]string{"solver": `"bayes"`}})
		case step == "resample.pool":
			stage.SetOrigin(s, stage.Origin{Lines: map[string]string{"pool": ""}})
		case s.Kind() == "evaluate":
			stage.SetOrigin(s, stage.Origin{Lines: map[string]string{"needs": ""}})
		case s.Kind() == "indices":
			stage.SetOrigin(s, stage.Origin{Lines: map[string]string{"output": ""}})
		}
	}
}

package stages

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func designStudy(t *testing.T) *testStudy {
	return newStudy(t, input("a", "uniform", -math.Pi, math.Pi), input("b", "normal", 200, 30), input("c", "uniform", 0, 1e-3))
}

func designModel(x []float64) float64 { return math.Sin(x[0]) + x[1]/50 + 900*x[0]*x[2] }

// runElsewhere returns the shuffled rows of a file with a sample's runs, its inputs in some format.
func (s *testStudy) runElsewhere(sample *Stage, format string, model func([]float64) float64) (rows []string) {
	_, x := s.run(sample).Table()
	for i := range x[0] {
		a, b, c := x[0][i], x[1][i], x[2][i]
		rows = append(rows, fmt.Sprintf(strings.Repeat(format+",", 3)+"%v\n", a, b, c, model([]float64{a, b, c})))
	}
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(rows), func(i, k int) { rows[i], rows[k] = rows[k], rows[i] })
	return rows
}

func (s *testStudy) designTable(sample *Stage, rows []string, onMissing string) *Stage {
	output := s.stage("evaluate", with{"from": sample, "model": s.model("m", designModel)})
	names, _ := s.run(output).Table()
	return s.stage("table", with{
		"file": s.file(strings.Join(names, ",") + "\n" + strings.Join(rows, "")), "outputs": names[3], "design": sample, "on_missing": onMissing,
	})
}

func TestDesignRunElsewhereEqualsItsEvaluation(t *testing.T) {
	failing := func(x []float64) float64 {
		if x[0] > 2 && x[1] > 215 {
			return math.NaN()
		}
		return designModel(x)
	}
	for _, design := range []with{
		{"method": "saltelli", "n": 128}, {"method": "morris", "n": 40}, {"method": "gauss", "degree": 4}, {"method": "smolyak", "degree": 3},
	} {
		for _, format := range []string{"%v", "%.5g", "%.8f", "%.4E"} {
			for _, fails := range []bool{false, true} {
				s, model := designStudy(t), designModel
				if fails {
					model = failing
				}
				sample := s.stage("sample", design)
				indices := func(runs *Stage) string {
					block := with{"from": runs}
					if design["method"] == "morris" {
						block["method"] = "morris"
					} else if design["degree"] != nil && fails {
						block["from"] = s.stage("fit", with{"from": runs, "degree": 2})
					} else if design["degree"] != nil {
						block["from"] = s.stage("fit", with{"from": runs, "solver": "quadrature"})
					}
					return jsonOf(s.result("indices", block))
				}
				direct := s.stage("evaluate", with{"from": sample, "model": s.model("f", model), "on_failure": "drop"})
				if got, want := indices(s.designTable(sample, s.runElsewhere(sample, format, model), "drop")), indices(direct); got != want {
					t.Errorf("%v in %s, failing %t:\n%s\nwant\n%s", design, format, fails, got, want)
				}
			}
		}
	}
}

func TestDesignNearMisses(t *testing.T) {
	s := designStudy(t)
	sample := s.stage("sample", with{"method": "saltelli", "n": 16})
	rows := s.runElsewhere(sample, "%.6g", designModel)
	var otherUnits []string
	for _, row := range rows {
		otherUnits = append(otherUnits, strings.Replace(row, ",", "e3,", 1))
	}
	for want, file := range map[string][]string{
		"no run for 1 of the 128 points": rows[1:],
		"1 of its 129 rows are no point": append(slices.Clone(rows), "0,200,0.0005,4\n"),
		"The values of a are not":        otherUnits,
		"The study's seed":               s.runElsewhere(s.stage("sample", with{"method": "saltelli", "n": 16, "stream": "other"}), "%.6g", designModel),
		"and 77 in another":              append(slices.Clone(rows), rows[0][:strings.LastIndex(rows[0], ",")]+",77\n"),
	} {
		_, err := s.attempt(s.designTable(sample, file, "error"))
		wantError(t, err, want)
	}
	wantWarning(t, s.run(s.designTable(sample, append(rows[1:], rows[5]), "drop")), "Dropped 8 of 128 points")
}

func TestRepeatedPointsOfADesignNeedOneRun(t *testing.T) {
	s := designStudy(t)
	sample := s.stage("sample", with{"method": "morris", "n": 40})
	rows := slices.Compact(slices.Sorted(slices.Values(s.runElsewhere(sample, "%.3g", designModel))))
	if _, columns := s.run(s.designTable(sample, rows, "error")).Table(); len(rows) > 64 || len(columns[0]) != 160 {
		t.Errorf("%d rows gave %d runs, want 160", len(rows), len(columns[0]))
	}
}

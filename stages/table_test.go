package stages

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func (s *testStudy) file(content string) string {
	path := filepath.Join(s.t.TempDir(), "runs.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		s.t.Fatal(err)
	}
	return path
}

// squareFile holds y = a·b², with a and b made of two uniform numbers.
func (s *testStudy) squareFile(rows int, point func(u, v float64) (a, b float64)) string {
	random := rand.New(rand.NewPCG(1, 2))
	var text strings.Builder
	text.WriteString("a,b,y\n")
	for range rows {
		a, b := point(random.Float64(), random.Float64())
		fmt.Fprintf(&text, "%v,%v,%v\n", a, b, a*b*b)
	}
	return s.file(text.String())
}

func unitSquare(u, v float64) (a, b float64) { return u, v }

func TestExactTailOfATable(t *testing.T) {
	s := newStudy(t)
	runs := s.stage("table", with{"file": s.squareFile(50_000, unitSquare), "outputs": "y"})
	r := s.result("indices", with{
		"from": s.stage("fit", with{"from": runs, "degree": 3}), "over": s.stage("filter", with{"from": runs, "above": 0.5}),
	})
	wantNear(t, r, 0.50, 0.03, "total", "a")
	wantNear(t, r, 0.57, 0.03, "total", "b")
}

func TestAutomaticLaw(t *testing.T) {
	s := newStudy(t)
	leaning := func(u, v float64) (a, b float64) { return u, u/3 + v }
	funnel := func(u, v float64) (a, b float64) { return u, u * (v - 0.5) }
	for file, want := range map[string]string{
		s.squareFile(500, unitSquare): "independent", s.squareFile(500, leaning): "copula", s.squareFile(3000, leaning): "exact", s.squareFile(500, funnel): "exact",
	} {
		if got, _ := s.result("table", with{"file": file, "outputs": "y"}).Get("law").Text(); got != want {
			t.Errorf("law %s, want %s", got, want)
		}
	}
}

func TestTableGradientsAndFaults(t *testing.T) {
	s := unitStudy(t, "b", "a")
	block := with{"file": s.file("a,b,y,ga,gb\n0,1,4,3,4\n1,2,11,3,4\n1,0,NA,3,4\n"), "outputs": "y", "gradients": Map{"y": List{Text("gb"), Text("ga")}}}
	s.wantRefusal("table", block, "runs.csv", "row 4", "on_missing")
	block["on_missing"] = "drop"
	runs := s.stage("table", block)
	wantWarning(t, s.run(runs), "Dropped 1 of 3")
	wantWarning(t, s.run(runs), "b has 1 value outside")
	wantNear(t, s.result("subspace", with{"from": runs, "method": "active", "dimension": 1}).Get("directions").Items()[0], 0.8, 1e-12, "b")
}

// A table's attributes reach its key through what is read.
func init() {
	moreVariants = append(moreVariants, func(declared *testStudy) []variant {
		base := func(content string) with { return with{"file": declared.file(content), "outputs": "y"} }
		const rows = "0.5,2,1,7,8\n0.25,3,2,9,6\n0.75,2,5,4,3\n"
		return []variant{{"table", "declared", base("a,b,c,y,z\n" + rows), with{
			"file": declared.file("a,b,c,z,y\n" + rows), "outputs": "z", "last_row": 3,
			"columns": List{Text("a"), Text("b"), Text("c"), Text("z"), Text("y")},
		}}}
	})
}

func TestTableIsKeyedOnWhatItRead(t *testing.T) {
	s := newStudy(t)
	clean := s.stage("table", with{"file": s.file("a,b,y\n1.5,2,3\n2,1,5\n4,4,1\n"), "outputs": "y"})
	messy := s.file(";Y (m);b;a\n0;3;2;1,5\n1;5;1;2\n2;1;4;4\n")
	if same := s.stage("table", with{"file": messy, "outputs": "y"}); s.key(same) != s.key(clean) || s.digest(same) != s.digest(clean) {
		t.Error("the same data in another form gave another key or artifact")
	}
	for attribute, value := range (with{"inputs": "a", "law": "copula", "gradients": Map{"y": Text("b")}}) {
		if s.key(s.stage("table", with{"file": messy, "outputs": "y", attribute: value})) == s.key(clean) {
			t.Errorf("%s is not in the key", attribute)
		}
	}
}

func TestGradientsListedInAnotherOrder(t *testing.T) {
	s := unitStudy(t, "b", "a")
	file := s.file("a,b,y,dy_da,dy_db\n0,1,4,3,4\n1,0,3,3,4\n")
	s.wantRefusal("table", with{"file": file, "outputs": "y", "gradients": Map{"y": List{Text("dy_da"), Text("dy_db")}}}, `"dy_d%s"`)
}

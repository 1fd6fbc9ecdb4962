package starter

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func saved(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "inputs")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// wantInStart looks in the study made from a file, its notes and its error, with blanks run together.
func wantInStart(t *testing.T, path string, parts ...string) {
	t.Helper()
	study, err := From(Source{Path: path}, ".")
	if err != nil {
		study.Text = "error: " + err.Error()
	}
	all := strings.Join(strings.Fields(study.Text+" "+strings.Join(study.Notes, " ")), " ")
	for _, part := range parts {
		if !strings.Contains(all, part) {
			t.Errorf("%q is not in\n%s", part, all)
		}
	}
}

func TestSpellingsOfAList(t *testing.T) {
	wantInStart(t, "testdata/bounds_with_header.csv", `"a" { distribution = uniform(0, 1) }`, `"c" { distribution = uniform(1, 5) }`)
	book := excelize.NewFile()
	err := errors.Join(book.SetSheetRow("Sheet1", "B1", &[]any{"Inputs of the pump"}), book.SetSheetRow("Sheet1", "B3", &[]any{"Factor", "Low", "High"}),
		book.SetSheetRow("Sheet1", "B4", &[]any{"a", 0.5, 1}), book.SetSheetRow("Sheet1", "B5", &[]any{"b", 1.125, 20}))
	sheet, unwritten := book.WriteToBuffer()
	if err != nil || unwritten != nil {
		t.Fatal(err, unwritten)
	}
	for _, content := range []string{
		sheet.String(),
		"Parameter;Upper bound;Lower bound;Nominal\na;1;0,5;0,7\nb;20;1,125;3\n",
		"variable min max\na 0.5 1\nb 1.125 20\n",
		",lb,ub\na,0.5,1\nb,1.125,20\n",
		"name,a,b\nmin,0.5,1.125\nmax,1,20\n",
		"a;0,5;1\nb;1,125;20\n",
		"\"a\" \"0.5\" 1 # first\n'b' 1.125 20\n",
		"\ta\t0.5\t1\t\nb, 1.125, 20,,\n",
	} {
		wantInStart(t, saved(t, content), `"a" { distribution = uniform(0.5, 1) }`, `"b" { distribution = uniform(1.125, 20) }`)
	}
}

func TestDistributionsInAList(t *testing.T) {
	wantInStart(t, saved(t, "Name,Distribution,Min,Mode,Max,Mean,SD,Unit\na,Normal,,,,5,2,kg\nb,,1,2,4,,,\nc,log-uniform,1,,100,,,\nd,,3,,3,,,\n"),
		`normal(5, 2) unit = "kg"`, "triangular(1, 2, 4)", "loguniform(1, 100)", "value = 3")
}

func TestFaultsOfAList(t *testing.T) {
	for want, content := range map[string]string{
		`row 3, read as the input "b"`:  "name,min,max\na,0,1\nb,5,2\n",
		"listed twice":                  "name,min,max\na,0,1\na,0,2\n",
		"columns mean, sd":              "name,min,max,dist\na,0,1,norm\nb,0,2,unif\n",
		"decimal mark is in doubt":      "name;min;max\na;0;1,500\nb;0;2\n",
		`table "runs"`:                  "name,min,max,y\nu,0,1,0.4\nv,1,3,0.7\nw,3,4,0.2\nx,2,7,0.9\n",
		`description = "wall #2, west"`: "\"wall #2, west\" 0 1\nb 0 2\n",
	} {
		wantInStart(t, saved(t, content), want)
	}
}

func TestSlipsInSALibFiles(t *testing.T) {
	wantInStart(t, "testdata/salib_dist_without_group.txt", `Warning: b, on line 2, is uniform. "norm" is its group`)
	wantInStart(t, "testdata/salib_triang_bounds.txt", "error: ", "line 2", "its second the peak as a fraction")
}

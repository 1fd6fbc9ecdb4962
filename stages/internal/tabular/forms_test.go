package tabular

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func sample(t testing.TB, name string) string {
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// describe writes a table's columns and notes, or the error.
func describe(table *Table, err error) string {
	if err != nil {
		return err.Error()
	}
	var parts []string
	for _, c := range table.Columns {
		var cells any
		if cells, err = c.Numbers(); err != nil {
			cells, _ = c.Texts()
		}
		parts = append(parts, fmt.Sprintf("%s=%v", c.Header, cells))
	}
	return strings.Join(append(parts, table.Notes...), " ")
}

// checkRead wants the whole of a table, or a part of an error.
func checkRead(t *testing.T, data string, o Options, want string) {
	t.Helper()
	table, err := Parse([]byte(data), o)
	if got := describe(table, err); got != want && (err == nil || !strings.Contains(got, want)) {
		t.Errorf("%.200q\n gives %s\n  want %s", data, got, want)
	}
}

func TestOneTableInFourForms(t *testing.T) {
	for name, headers := range map[string][]string{
		"comsol.txt":           {"L (m)", "b (m)", "h (m)", "von Mises stress (N/m^2)"},
		"tecplot.dat":          {"a", "b", "c", "y"},
		"bracketed_output.csv": {"a", "b", "c", "y"},
		"few_failed.csv":       {"a", "b", "c", "y"},
	} {
		table, err := Parse([]byte(sample(t, name)), Options{Missing: []string{"FAILED"}})
		if err != nil || len(table.Rows) != 40 || len(table.Columns) != 4 {
			t.Fatalf("%s: %s", name, describe(table, err))
		}
		for j, want := range []float64{1.5822, 1.0941, 1.4331, 6.08696} {
			c := table.Columns[j]
			values, err := c.Numbers()
			if err != nil || c.Header != headers[j] || values[1] != want || slices.ContainsFunc(values, math.IsNaN) != (name == "few_failed.csv" && j == 3) {
				t.Errorf("%s, %s: %v, %v", name, c, values, err)
			}
		}
	}
}

const comsolFacts = "% Model:              beam.mph\n% Version:            COMSOL 6.1.0.252\n"

var programTexts = map[string]string{
	comsolFacts + "% x     Stress, yy (Pa), Point: (0, 1) T (K)\n1       2                              3\n": "x=[1] Stress, yy (Pa), Point: (0, 1)=[2] T (K)=[3]",
	comsolFacts + "% Beam length (m) T (K) @ t=1 s\n1 2\n":                                                   "Beam length (m)=[1] T (K) @ t=1 s=[2]",
	comsolFacts + "% Length unit:        m\n1 2 3\n":                                                         "=[1] =[2] =[3]",
	comsolFacts + "% one two three\n1 2\n":                                                                   "Row 3 does not show",
	comsolFacts + "% Coordinates\n1 2\n% Data\n3\n":                                                          "Spreadsheet",
	"% Model,beam.mph\n% Date,\"Jan 3 2024, 10:11\"\n% L (m),Peak stress (Pa)\n1,2\n":                        "L (m)=[1] Peak stress (Pa)=[2]",
	"% L (m)    Peak stress (Pa)\n1          2\n":                                                            "L (m)=[1] Peak stress (Pa)=[2]",
	"% a  y\n% [m]  [s]\n1 2\n":                                                                              "a=[1] y=[2]",

	"# made\nvariables = \"a b\"\n\"y\"\nZONE T=\"I=9\"\n I=2, J=1\n DATAPACKING=POINT\n DT=(SINGLE SINGLE)\n1,2\n3,4D0\n": "a b=[1 3] y=[2 4]",
	"VARIABLES=a,y\n1 2\n3 NaN\n":                                        "a=[1 3] y=[2 NaN]",
	"VARIABLES=a y\nZONE I=3 F=BLOCK\n1 2\n3 2*4\n5\n":                   "a=[1 2 3] y=[4 4 5] Its points have no line each, so rows count them from 1.",
	"VARIABLES=a y\nZONE I=2 F=POINT\n1 2 3\n4\n":                        "a=[1 3] y=[2 4] Its points have no line each, so rows count them from 1.",
	"VARIABLES=a y\nZONE\n1 2\nGEOMETRY T=LINE\n1\n0 0\nZONE I=1\n3 4\n": "a=[1 3] y=[2 4] The points of its 2 zones are taken together.",
	"VARIABLES=a y\nZONE N=2 E=1 F=FEPOINT ET=LINESEG\n5 6\n7 8\n1 2\n":  "a=[5 7] y=[6 8]",
	"VARIABLES=a y\nZONE I=3\n1 2\n3 4\n":                                "3 points of 2 variables need 6",
	"VARIABLES=a y\nZONE I=3\n1 2 3\n4 5 6\n":                            "DATAPACKING",
	"VARIABLES=a y\nZONE I=1 VARLOCATION=([2]=CELLCENTERED)\n1 2\n":      "cell-centred",
	"VARIABLES=a y\n1 2\nVARIABLES=y a\n1 2\n":                           "and later",
	"VARIABLES=a y\nZONE F=BLOCK\n99999999999*0\n":                       "past the limit",

	"a,y\n1,[5.1]\n2,[[ 2.]]\n3,np.float64(3e2)\n4,array([-4.5])\n5,[nan]\n6,[1]\n": "a=[1 2 3 4 5 6] y=[5.1 2 300 -4.5 NaN 1]",
	"a,y\n1,[1]\n2,[4]\n":         "a=[1 2] y=[1 4]",
	"a,b,y\n[1],[1],[m]\n1,2,3\n": "a=[1] b=[2] y=[3]",
	"a;y\n3;[1,5]\n2;[2 3]\n":     "a=[3 2] y=[[1,5] [2 3]]",
}

func TestTextsThatProgramsWrite(t *testing.T) {
	for data, want := range programTexts {
		checkRead(t, data, Options{}, want)
	}
}

func TestMissingMarks(t *testing.T) {
	for data, want := range map[string]string{
		"a;y\n1,5;-9999,0\n-9,999E+03;2\n3;1,0000000150474662e30\n": "a=[1.5 NaN 3] y=[NaN 2 NaN]",
		"a,failed\nFAILED,FAILED\n1,2\n3,Failed\n":                  "a=[NaN 1 3] failed=[NaN 2 NaN]",
		"y\nFAILED\n2\nFAILED\n":                                    "y=[NaN 2 NaN]",
	} {
		checkRead(t, data, Options{Missing: []string{"-9999", "1e+30", "FAILED"}}, want)
	}
}

func TestSideBySide(t *testing.T) {
	for _, c := range []struct {
		x, y, want string
		columns    []string
	}{
		{"run,a\n1,5\n2,6\n", "title\n\nrun;y\n1;0,5\n2;7\n", "run=[1 2] a=[5 6] y=[0.5 7]", nil},
		{"run,a\n1,5\n2,6\n", "run,y\n2,3\n1,4\n", `Row 2, column 1 ("run") of X.txt is "1", but row 2, column 1 ("run") of Y.txt is "2"`, nil},
		{",a\n0,5\n1,6\n", ",y\n1,3\n0,4\n", "column 1 of X.txt", nil},
		{"v\n5\n6\n", "v\n3\n4\n", "a=[5 6] y=[3 4]", []string{"a", "y"}},
		{"5 6\n7 8\n", "3\n4\n", `X1=[5 7] X2=[6 8] Y=[3 4] X.txt: With no header, its columns are called "X1", "X2".`, nil},
		{"5 6\n7 8\n", "3\n4\n", "3 columns in all", []string{"a", "y"}},
		{"5 6\n7 8\n", "3\n", "2 in X.txt and 1 in Y.txt", nil},
	} {
		if got := describe(ParseAll([]Part{{"X.txt", []byte(c.x)}, {"Y.txt", []byte(c.y)}}, Options{Columns: c.columns})); !strings.Contains(got, c.want) {
			t.Errorf("%q beside %q gives %s, want %s", c.x, c.y, got, c.want)
		}
	}
}

package tabular

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func readCase(t *testing.T, name string) *Table {
	t.Helper()
	table, err := Read("testdata/"+name+".xlsx", Options{})
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return table
}

func headersOf(table *Table) string {
	var headers []string
	for _, c := range table.Columns {
		headers = append(headers, c.Header)
	}
	return strings.Join(headers, ",")
}

func TestSummaryBesideAWorkbooksTable(t *testing.T) {
	for _, name := range []string{"side_summary", "side_summary2"} {
		table := readCase(t, name)
		if headersOf(table) != "a,b,c,y" || len(table.Rows) != 40 || !strings.Contains(table.Notes[0], "columns A to D") {
			t.Errorf("%s: %d rows of %s; %q", name, len(table.Rows), headersOf(table), table.Notes)
		}
	}
}

func TestCellsBesideATextTable(t *testing.T) {
	const rest = "3,4\n5,6\n7,8\n9,1\n2,3\n"
	for text, want := range map[string]string{
		"a,y,,Statistic,Value\n1,2,,mean,4\n" + rest:                      "a,y",
		"a,y\n1,2,,checked by Ann\n" + rest:                               "a,y",
		"Runs,6,,a,y\n,,,1,2\n,,,3,4\n,,,5,6\n,,,7,9\n":                   "a,y",
		"a,b,,y\n1,2,,7\n" + rest:                                         "a,b,,y",
		"a,b,,kind,y\n1,2,,u,7\n3,4,,v,8\n5,6,,u,9\n7,8,,v,1\n2,1,,v,3\n": "a,b,,kind,y",
	} {
		if table, err := Parse([]byte(text), Options{}); err != nil {
			t.Errorf("%q: %v", text, err)
		} else if headersOf(table) != want {
			t.Errorf("%q has the columns %s, want %s", text, headersOf(table), want)
		}
	}
}

func TestRange(t *testing.T) {
	const text = "7,8,9,1\nid,a,y,max\nu,1,2,9\nv,3,4,\nw,5,6,\n"
	for area, want := range map[string][]float64{"B2:C4": {1, 3}, "$b$2:$c$99": {1, 3, 5}, "B2:C": {1, 3, 5}, "2:3": {1}} {
		if got, err := numbersOf(text, "a", Options{Range: area}); !slices.Equal(got, want) {
			t.Errorf("%s: %v, %v", area, got, err)
		}
	}
	for area, want := range map[string]string{"A1": "not a range", "Runs!A1:B2": "goes in sheet", "C4:B2": "ends before", "H1:K9": "is empty", "A:ZZZ": "no column"} {
		_, err := Parse([]byte(text), Options{Range: area})
		if fault, ok := errors.AsType[*Error](err); !ok || fault.Option != "range" || !strings.Contains(fault.Detail, want) {
			t.Errorf("%s: error %v lacks %q", area, err, want)
		}
	}
}

func TestFormulasNeverCalculated(t *testing.T) {
	y, _ := readCase(t, "formulapart").Columns[2].Numbers()
	if slices.IndexFunc(y, math.IsNaN) != 30 || count(y, math.IsNaN) != 10 {
		t.Errorf("the last ten of %v should be missing", y)
	}
	// Beside a formula with a value, a 0 counts if it is the formula's.
	for formula, missing := range map[string]bool{"A3+0.25": false, "A3+1": true} {
		data := workbook(t, func(book *excelize.File) error {
			return errors.Join(book.SetCellValue("Sheet1", "B3", 0), book.SetCellFormula("Sheet1", "B3", formula),
				book.SetCellFormula("Sheet1", "B2", "A2/A2"), book.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: new(true)}))
		})
		if y, err := numbersOf(data, "y", Options{}); err != nil || y[0] != 1 || math.IsNaN(y[1]) != missing {
			t.Errorf("%s: %v, %v", formula, y, err)
		}
	}
}

func TestTimesAreNoInputsButStayNumbers(t *testing.T) {
	for _, name := range []string{"hhmm", "date31"} {
		table := readCase(t, name)
		if _, err := table.Columns[0].Numbers(); err != nil || table.Columns[0].NotAnInput() == "" || table.Columns[1].NotAnInput() != "" {
			t.Errorf("%s: only the first column should be left out: %v", name, err)
		}
	}
	for code, want := range map[string]bool{"h:mm AM/PM": true, `[$-411]ggge"年"m"月"`: true, "[h]:mm": false, `0.0" ms"`: false, `0\s`: false, "General": false} {
		if isTime(&excelize.Style{CustomNumFmt: &code}) != want {
			t.Errorf("%s is a time: want %t", code, want)
		}
	}
}

func TestMergedCellsAreFilledDown(t *testing.T) {
	values, _ := readCase(t, "merged").Columns[3].Numbers()
	for i, v := range values {
		if v != values[i/10*10] || i >= 10 && v == values[i-10] {
			t.Fatalf("%v is not four values, ten times each", values)
		}
	}
}

func TestHiddenRowsAreNoted(t *testing.T) {
	table := readCase(t, "hidden")
	if notes := strings.Join(table.Notes, " "); len(table.Rows) != 40 || !strings.Contains(notes, "Hidden in the workbook, but read: rows 2, 3,") {
		t.Errorf("%d rows; %s", len(table.Rows), notes)
	}
	if notes := readCase(t, "merged").Notes; notes != nil {
		t.Errorf("notes with no row hidden: %q", notes)
	}
}

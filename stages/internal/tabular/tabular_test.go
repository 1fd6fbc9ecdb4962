package tabular

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func numbersOf(data, name string, o Options) ([]float64, error) {
	table, err := Parse([]byte(data), o)
	if err != nil {
		return nil, err
	}
	column, err := table.Find(name)
	if err != nil {
		return nil, err
	}
	return column.Numbers()
}

func workbook(t testing.TB, fill func(book *excelize.File) error) string {
	book := excelize.NewFile()
	for i, row := range [][]any{{"a", "y"}, {1234.5, 1}, {-0.25, 2}} {
		if err := book.SetSheetRow("Sheet1", cellName(0, i+1), &row); err != nil {
			t.Fatal(err)
		}
	}
	if err := fill(book); err != nil {
		t.Fatal(err)
	}
	data, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return data.String()
}

var everydayTexts = map[string]string{
	"old Mac":   "\ufeffa,y,\r1234.5,1,\r-0.25,2,\r",
	"UTF-16":    "\xff\xfe" + strings.Join(strings.Split("a\ty\n1234.5\t1\n-0.25\t2\n", ""), "\x00") + "\x00",
	"German":    "sep=;\nMessung 3\n\n A (m\xb3) ;y\n1.234,5;1\n-0,25;2\nSumme;3\n",
	"units":     "a,y\nmm,kg\n\"1,234.5\",1\n\na,y\n−25%,2\n",
	"alone":     "a\n1234.5\n-0.25\n",
	"dashes":    "a,y\n-,-\n1234.5,1\n-0.25,2\n",
	"numpy":     "# made today by a script\n# a y\n1.2345D+03 1\n-2.5e-1 2\n",
	"Dakota":    "%eval_id interface a y\n1 NO_ID 1234.5 1\n2 NO_ID -0.25 2\n",
	"R":         "\"a\" \"y\"\n\"1\" 1234.5 1\n\"2\" -0.25 2\n",
	"pandas":    ",a,y,note\n0,1234.5,1,\"two\nlines\"\n1,-0.25,2,\nTotal,1234.25,3,\n",
	"multi-tab": "a\t\ty\n1234.5\t1\n-0.25\t\t2\n",
}

func TestEverydayForms(t *testing.T) {
	forms := maps.Clone(everydayTexts)
	forms["rounded"] = workbook(t, func(book *excelize.File) error {
		style, _ := book.NewStyle(&excelize.Style{NumFmt: 1})
		return book.SetCellStyle("Sheet1", "A2", "A3", style)
	})
	for name, data := range forms {
		if got, err := numbersOf(data, "a", Options{}); !slices.Equal(got, []float64{1234.5, -0.25}) {
			t.Errorf("%s: %v, %v", name, got, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, data := range map[string]string{
		`Row 2, column 1 ("a"): "1,234" could be`: "a\ty\n1,234\t1\n2,500\t2\n",
		`Row 3, column 1 ("a"): "oops"`:           "a,y\n1,1\noops,2\n3,3\n",
		"Row 3 has 3 cells":                       "a,y\n1,1\n2,5,2\n3,3\n",
		"could mean column 1":                     "a (m),a (ft),y\n1,3,1\n2,6,2\n",
		"old .xls":                                "\xd0\xcf\x11\xe0",
		"Choose one, as in sheet": workbook(t, func(book *excelize.File) error {
			other, _ := book.NewSheet("Other")
			return book.CopySheet(0, other)
		}),
	} {
		if _, err := numbersOf(data, "a", Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v lacks %q", err, want)
		}
	}
}

func TestDecimalSettlesDoubt(t *testing.T) {
	for mark, want := range map[string]float64{".": 1234, ",": 1.234} {
		if got, err := numbersOf("a\ty\n1,234\t1\n", "a", Options{Decimal: mark}); !slices.Equal(got, []float64{want}) {
			t.Errorf("decimal %q: %v, %v", mark, got, err)
		}
	}
}

func TestNoPanicOnJumbles(_ *testing.T) {
	pieces := []string{"1", "2.5", "a", ",", ";", " ", "\n", "\n", "\"", "#", "-", "Total", "\t"}
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		var data strings.Builder
		for range random.IntN(25) {
			data.WriteString(pieces[random.IntN(len(pieces))])
		}
		_, _ = numbersOf(data.String(), "a", Options{HeaderRow: random.IntN(3), LastRow: random.IntN(5)})
	}
}

// BenchmarkParse shows that time and memory per row do not grow with the rows.
func BenchmarkParse(b *testing.B) {
	var hundred strings.Builder
	for i := range 2000 {
		fmt.Fprintf(&hundred, "%.6f%c", float64(i*7919%2003)/2003, ",\n"[i%20/19])
	}
	for _, rows := range []int{10_000, 100_000, 1_000_000} {
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			data := []byte(strings.Repeat("x,", 19) + "y\n" + strings.Repeat(hundred.String(), rows/100))
			b.SetBytes(int64(len(data)))
			b.ReportAllocs()
			for b.Loop() {
				if table, err := Parse(data, Options{}); err != nil || len(table.Rows) != rows {
					b.Fatal(err)
				}
			}
		})
	}
}

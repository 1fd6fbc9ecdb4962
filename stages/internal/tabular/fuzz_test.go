package tabular

import (
	"archive/zip"
	"bytes"
	"errors"
	"io/fs"
	"maps"
	"math"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// checkParse holds Parse to its promises: an *Error, or in each row of each column a number or a missing value.
func checkParse(t *testing.T, data []byte, o Options) {
	table, err := Parse(data, o)
	if err != nil {
		if _, ok := errors.AsType[*Error](err); !ok {
			t.Fatalf("the error is a %T: %v", err, err)
		}
		return
	}
	if len(table.Rows) == 0 {
		t.Fatal("a table has no rows")
	}
	for _, c := range table.Columns[:min(len(table.Columns), 50)] {
		c.NotAnInput()
		c.IsGradientOf("y")
		_, _ = table.Find(c.Header) // Two columns may have one name.
		texts, missing := c.Texts()
		values, err := c.Numbers()
		if len(texts) != len(table.Rows) || err == nil && len(values) != len(table.Rows) {
			t.Fatalf("%s has %d texts and %d values for %d rows", c, len(texts), len(values), len(table.Rows))
		}
		for i, v := range values {
			if math.IsInf(v, 0) || math.IsNaN(v) && !missing[i] && !strings.EqualFold(texts[i], "none") {
				t.Fatalf("%s has %v for %q", c, v, texts[i])
			}
		}
	}
}

func FuzzText(f *testing.F) {
	for _, data := range everydayTexts {
		f.Add([]byte(data), uint8(0), uint8(0), uint8(0))
	}
	for data := range programTexts {
		f.Add([]byte(data), uint8(0), uint8(0), uint8(0))
	}
	f.Add([]byte("title\nx01;y;dy01\n1,5;(2);3%\n1.234;NA;\"4\"\nmean;1;1\n"), uint8(2), uint8(4), uint8(6))
	f.Fuzz(func(t *testing.T, data []byte, headerRow, lastRow, form uint8) {
		checkParse(t, data, Options{
			HeaderRow: int(headerRow), LastRow: int(lastRow),
			Delimiter: []string{"", ",", ";", " "}[form%4],
			Decimal:   []string{"", ",", "."}[form/4%3],
			Columns:   [][]string{nil, {"a", "y"}}[form/12%2],
		})
	})
}

// FuzzWorkbook changes the XML and zips it, since a changed zip would only fail its checksum.
func FuzzWorkbook(f *testing.F) {
	seed := workbook(f, func(book *excelize.File) error {
		date, err := book.NewStyle(&excelize.Style{NumFmt: 14})
		return errors.Join(err, book.SetSheetRow("Sheet1", "A4", &[]any{"1.750", 3, 45000}),
			book.SetCellStyle("Sheet1", "C1", "C4", date), book.SetCellFormula("Sheet1", "A3", "B3*2"))
	})
	archive, err := zip.NewReader(bytes.NewReader([]byte(seed)), int64(len(seed)))
	if err != nil {
		f.Fatal(err)
	}
	parts := map[string][]byte{}
	for _, file := range archive.File {
		if parts[file.Name], err = fs.ReadFile(archive, file.Name); err != nil {
			f.Fatal(err)
		}
	}
	for _, name := range []string{"xl/worksheets/sheet1.xml", "xl/sharedStrings.xml", "xl/styles.xml", "xl/workbook.xml"} {
		f.Add(name, parts[name])
	}
	f.Fuzz(func(t *testing.T, name string, content []byte) {
		if parts[name] == nil {
			t.Skip()
		}
		changed := maps.Clone(parts)
		changed[name] = content
		var data bytes.Buffer
		w := zip.NewWriter(&data)
		for _, file := range archive.File {
			out, err := w.CreateHeader(&zip.FileHeader{Name: file.Name, Method: zip.Store})
			if err == nil {
				_, err = out.Write(changed[file.Name])
			}
			if err != nil {
				t.Fatal(err)
			}
		}
		if err := w.Close(); err != nil {
			t.Fatal(err)
		}
		checkParse(t, data.Bytes(), Options{})
	})
}

package tabular

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"path/filepath"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/npy"
)

func TestNumPyFiles(t *testing.T) {
	for name, want := range map[string]string{
		"c_order.npy":     "=[1 3 5] =[-2 4 6] =[0.1 0.25 -7.5]",
		"fortran_big.npy": "=[1 3 5] =[-2 4 6] =[0.1 0.25 -7.5]",
		"structured.npy":  "x1=[1 3 5] x2=[-2 4 6] σ=[0.1 0.25 -7.5] kind=[min stål max] ok=[1 0 1]",
		"named.npz":       `X1=[1 3 5] X2=[-2 4 6] y=[0.1 0.25 -7.5] Left out, as they have no row for each run: the arrays "names", "seed".`,
		"uneven.npz":      `"X" has the shape [3 3], but "y" has [2]`,
		"pickled.npy":     "pickled Python objects",
		"cube.npy":        "shape [2 2 2]",
		"complex.npy":     `"<c16"`,
	} {
		checkRead(t, sample(t, name), Options{}, want)
	}
}

func arrayFile(descr, shape string, size int) string {
	header := "{'descr': " + descr + ", 'fortran_order': False, 'shape': " + shape + ", }\n"
	file := binary.LittleEndian.AppendUint16([]byte(npy.Magic+"\x01\x00"), uint16(len(header)))
	return string(file) + header + string(make([]byte, size))
}

func TestNumPySizesAreNotTrusted(t *testing.T) {
	var bomb bytes.Buffer
	w := zip.NewWriter(&bomb)
	if _, err := w.CreateRaw(&zip.FileHeader{Name: "X.npy", UncompressedSize64: 1 << 40}); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	for data, want := range map[string]string{
		arrayFile("'<f8'", "(2,)", 16):                         "=[0 0]",
		arrayFile("'<f8'", "(3,)", 16):                         "cut short",
		arrayFile("'<f8'", "(1,)", 16):                         "more data",
		arrayFile("'<f8'", "(-2,)", 16):                        "damaged",
		arrayFile("'<f8'", "(2305843009213693954, 8)", 128):    "cut short",
		arrayFile("'<f8'", "(1, 9999999999)", 16):              "more than 100000 columns",
		arrayFile("'<f8'", "(9999999999, 0)", 0):               "empty",
		arrayFile("'<U0'", "(9999999999,)", 0):                 `"<U0"`,
		arrayFile("[('a', '<f8', (99999999999,))]", "(1,)", 8): "more than 100000 columns",
		arrayFile("[('a', '<f8'), ('b', '|O')]", "(1,)", 16):   "pickled",
		npy.Magic + "\x02\x00\xff\xff\xff\xff":                 "damaged",
		bomb.String():                                          "unpacks to more than",
	} {
		checkRead(t, data, Options{}, want)
	}
}

func FuzzNumPy(f *testing.F) {
	files, _ := filepath.Glob("testdata/*.np[yz]")
	for _, file := range files {
		f.Add([]byte(sample(f, filepath.Base(file))))
	}
	f.Fuzz(func(t *testing.T, data []byte) { checkParse(t, data, Options{}) })
}

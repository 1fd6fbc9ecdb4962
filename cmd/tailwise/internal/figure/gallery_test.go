package figure

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
)

var galleryDir = flag.String("gallery", "", "write every test figure to this folder, to look at")

const hostile = "<script>alert(\"x\")</script> & 'q'\x00\x1b\u202e\xff\ufffe"

func names(n int, pattern string) []string {
	out := make([]string, n)
	for i := range out {
		out[i] = fmt.Sprintf(pattern, i)
	}
	return out
}

func values(n int, f func(i int) float64) []float64 {
	out := make([]float64, n)
	for i := range out {
		out[i] = f(i)
	}
	return out
}

func sampleBars(labels []string, methods int, shift float64) Bars {
	b := Bars{Labels: labels, Axis: Axis{Title: "total index"}}
	for k := range 3 * methods {
		v := values(len(labels), func(i int) float64 { return (0.6+0.2*math.Sin(float64(k+i)))/float64(1+i*i) - shift })
		b.Series = append(b.Series, BarSeries{
			Name: []string{"whole range", "bottom 5%", "top 5%"}[k/methods] + []string{"", ", ridge", ", sampling"}[k%methods],
			Tone: Whole + Tone(k/methods), Values: v,
			Low: values(len(v), func(i int) float64 { return v[i] * 0.9 }), High: values(len(v), func(i int) float64 { return v[i] * 1.1 }),
		})
	}
	return b
}

func sampleMatrix(labels []string, points int) ScatterMatrix {
	r := rand.New(rand.NewPCG(1, 2))
	m := ScatterMatrix{Clouds: []Cloud{{Name: "whole range", Tone: Whole}, {Name: "top 5%", Tone: Top}}}
	for j, name := range labels {
		a := Axis{Title: name, Unit: "m³/yr"}
		at := []func(u float64) float64{
			func(u float64) float64 { return 0.05 + 0.1*u },
			func(u float64) float64 { return 2e11 + 3e10*u },
			func(u float64) float64 { return math.Floor(3 * u) },
			func(u float64) float64 { return 1e-9 * u },
			func(u float64) float64 { return 1e6 - 1 + 2*u },
			func(float64) float64 { return 7 },
		}[j%6]
		if j%6 == 2 {
			a = Axis{Title: name, Labels: []string{"steel", "aluminium alloy 7075", "Ti"}}
		}
		m.Axes = append(m.Axes, a)
		m.Clouds[0].Columns = append(m.Clouds[0].Columns, values(points, func(int) float64 { return at(r.Float64()) }))
		m.Clouds[1].Columns = append(m.Clouds[1].Columns, values(points/4, func(int) float64 { return at(math.Pow(r.Float64(), 0.3)) }))
	}
	return m
}

func sampleHeat(labels []string) HeatMap {
	h := HeatMap{Labels: labels, Title: "second-order index"}
	for i := range labels {
		h.Values = append(h.Values, values(i, func(j int) float64 { return 0.2 / float64((i-j)*(1+j)) }))
	}
	h.Values[len(labels)-1] = []float64{math.NaN(), 0, 0.01}
	return h
}

func sampleGraph(n int) Graph {
	r := rand.New(rand.NewPCG(3, 4))
	var g Graph
	for i, name := range names(n, "stage_%d") {
		node := Node{Label: name, Detail: []string{"sample", "evaluate", "fit", "sobol"}[i%4], Tone: Tone(i % 4)}
		for range min(i, 1+i%2) {
			node.From = append(node.From, i-1-r.IntN(min(i, 12)))
		}
		g.Nodes = append(g.Nodes, node)
	}
	return g
}

// gallery has every kind of figure, with ordinary and with awkward data.
func gallery() map[string]Figure {
	r := rand.New(rand.NewPCG(5, 6))
	nan := math.NaN()
	few := []string{"rw", "Hu", "Hl", "L", "Kw"}
	odd := []string{hostile, "Température d’entrée du compresseur haute pression", "翼の厚さと弦長の比率と翼の厚さと弦長", "σ_θ", "Давление"}
	long := names(50, "thickness_of_the_thermal_barrier_coating_%d")
	model := values(5000, func(int) float64 { return 2e11 + 1e10*r.NormFloat64() })
	fitted := values(5000, func(i int) float64 { return model[i] + 1e9*r.NormFloat64() })
	runs := []float64{50, 100, 200, 400, 800}
	holes := sampleBars(odd, 1, 0.2)
	holes.Series[1].Values[2] = nan
	bell := Histogram{X: Axis{Title: "flow", Unit: "m³/yr"}, Y: Axis{Title: "points"},
		Edges:  values(41, func(i int) float64 { return 5 * float64(i) }),
		Counts: values(40, func(i int) float64 { return math.Round(900 * float64(i*i) * math.Exp(-float64(i)/4)) }),
		Tails:  []Tail{{Name: "bottom 5%", Tone: Bottom, Cut: 17}, {Name: "top 5%", Tone: Top, Cut: 128}}}
	return map[string]Figure{
		"panels": Panels{
			{X: Axis{Title: "runs"}, Y: Axis{Title: "y"}, Series: []Series{{Style: Line, X: runs, Y: runs, Low: []float64{0, 50, nan, 300, 600}, High: []float64{90, 150, 300, 500, 900}}}},
			{X: Axis{Title: "grade", Labels: few[:2]}, Series: []Series{{X: []float64{0, 1}, Y: runs[:2]}}},
		},
		"bars": sampleBars(few, 1, 0), "bars-methods": sampleBars(few[:3], 3, 0), "bars-odd": holes,
		"bars-50": sampleBars(long, 1, 0), "bars-empty": Bars{},
		"bars-1": Bars{Labels: few[:1], Axis: Axis{Title: hostile, Unit: hostile}, Series: []BarSeries{{Values: []float64{0}}}},
		"xy-fit": XY{X: Axis{Title: "model", Unit: "Pa"}, Y: Axis{Title: "fit", Unit: "Pa"}, Diagonal: true, Series: []Series{
			{Name: "whole range", Tone: Whole, X: model, Y: fitted}, {Name: "top", Tone: Top, X: []float64{2.3e11}, Y: []float64{2.2e11}}}},
		"xy-log": XY{X: Axis{Title: "runs", Log: true}, Y: Axis{Title: "error", Log: true}, Series: []Series{
			{Name: "full", Style: LinePoints, X: runs, Y: []float64{0.1, 0.03, 4e-3, 1e-4, 2e-6}, Low: []float64{0, 0.01}, High: []float64{0.3, 0.06}},
			{Name: "ridge", Style: LinePoints, X: runs, Y: []float64{0.05, 0.02, 0, 0.01, 0.009}},
			{Name: hostile, Style: LinePoints, X: runs, Y: []float64{0.5, nan, 0.2, 0.1, 0.05}}}},
		"xy-narrow": XY{X: Axis{Title: "f", Unit: "Hz"}, Y: Axis{Title: long[0] + long[1], Unit: "s"},
			Series: []Series{{X: []float64{1e6 - 1, 1e6 + 1}, Y: []float64{1e12, 1e12 + 3}}}},
		"xy-labels": XY{X: Axis{Labels: long}, Y: Axis{Title: "gap", Unit: "m"},
			Series: []Series{{X: values(50, func(i int) float64 { return float64(i) }), Y: values(50, func(int) float64 { return 1e-9 * r.NormFloat64() })}}},
		"xy-null":   XY{Y: Axis{Log: true}, Series: []Series{{X: []float64{3, 3}, Y: []float64{nan, math.Inf(1)}}}},
		"histogram": bell,
		"histogram-constant": Histogram{X: Axis{Title: "y"}, Edges: []float64{4, 4}, Counts: []float64{100},
			Tails: []Tail{{Name: "top", Tone: Top, Cut: nan}}},
		"matrix-1": sampleMatrix(few[:1], 2000), "matrix-2": sampleMatrix(few[:2], 2000), "matrix-4": sampleMatrix(few[:4], 2000),
		"matrix-odd": sampleMatrix(odd, 2000), "matrix-50": sampleMatrix(long, 2000),
		"heat": sampleHeat(few), "heat-odd": sampleHeat(odd), "heat-50": sampleHeat(long), "heat-1": sampleHeat(few[:1]),
		"graph-20": sampleGraph(20), "graph-200": sampleGraph(200),
		"graph-odd": Graph{Nodes: []Node{{Label: hostile, From: []int{1, 0, 9, -1}}, {Label: odd[1], Detail: odd[2], From: []int{0}}}},
	}
}

func TestWriteGallery(t *testing.T) {
	if *galleryDir == "" {
		t.Skip("give -gallery DIR to write the figures")
	}
	for name, f := range gallery() {
		image, err := PNG(f)
		if err != nil {
			t.Fatal(err)
		}
		for ext, data := range map[string][]byte{".png": image, ".svg": SVG(f, name)} {
			if err := os.WriteFile(filepath.Join(*galleryDir, name+ext), data, 0o644); err != nil {
				t.Fatal(err)
			}
		}
	}
}

package figure

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
)

func (l label) bounds() box {
	w, h := textWidth(l.text, l.size), 0.45*l.size
	before, after := float64(l.anchor)*w, (1-float64(l.anchor))*w
	if l.upward {
		return box{l.x - h, l.y - after, l.x + h, l.y + before}
	}
	return box{l.x - before, l.y - h, l.x + after, l.y + h}
}

func (b box) overlaps(o box) bool {
	return b.left < o.right && o.left < b.right && b.top < o.bottom && o.top < b.bottom
}

func (s *scene) holds(b box) bool {
	return b.left >= 0 && b.top >= 0 && b.right <= s.width && b.bottom <= s.height
}

func extent(path vg.Path) box {
	b := box{math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)}
	for _, c := range path {
		if x, y := float64(c.Pos.X), float64(c.Pos.Y); c.Type != vg.CloseComp {
			b = box{min(b.left, x), min(b.top, y), max(b.right, x), max(b.bottom, y)}
		}
	}
	return b
}

func checkLayout(t *testing.T, name string, s *scene) {
	t.Helper()
	var boxes []box
	for i, l := range s.labels {
		b := l.bounds()
		if !s.holds(b) {
			t.Errorf("%s: %q is clipped", name, l.text)
		}
		if j := slices.IndexFunc(boxes, b.overlaps); j >= 0 {
			t.Errorf("%s: %q overlaps %q", name, s.labels[i].text, s.labels[j].text)
		}
		boxes = append(boxes, b)
	}
	for _, sh := range s.shapes {
		if b := extent(sh.path); !s.holds(b) {
			t.Errorf("%s: a shape spans %v, outside %g by %g", name, b, s.width, s.height)
		}
	}
}

func TestNothingOverlapsOrIsClipped(t *testing.T) {
	for name, f := range gallery() {
		checkLayout(t, name, f.draw())
	}
}

func TestAwkwardNumbers(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	special := []float64{0, math.NaN(), math.Inf(-1), math.MaxFloat64, 5e-324, -1e300, 1}
	column := func() []float64 {
		centre := r.NormFloat64() * math.Pow10(r.IntN(40)-20)
		spread := centre * math.Pow10(2-r.IntN(20))
		return values(r.IntN(6), func(int) float64 {
			if r.IntN(8) == 0 {
				return special[r.IntN(len(special))]
			}
			return centre + spread*r.NormFloat64()
		})
	}
	for range 300 {
		a, b, c := column(), column(), column()
		x, y := Axis{Title: "x", Log: r.IntN(3) == 0}, Axis{Title: "y", Log: r.IntN(3) == 0}
		for _, f := range []Figure{
			Bars{Labels: names(3, "x%d"), Axis: x, Series: []BarSeries{{Values: a, Low: b, High: c}}},
			XY{X: x, Y: y, Diagonal: r.IntN(2) == 0, Series: []Series{{Style: Style(r.IntN(3)), X: a, Y: b, Low: c, High: b}}},
			Histogram{X: x, Y: y, Edges: slices.Sorted(slices.Values(a)), Counts: b, Tails: []Tail{{Cut: item(c, 0)}}},
			ScatterMatrix{Axes: []Axis{x, y, x, y}, Clouds: []Cloud{{Columns: [][]float64{a, b, c}}}},
			HeatMap{Labels: names(4, "x%d"), Values: [][]float64{a, b, c}},
		} {
			if checkLayout(t, fmt.Sprintf("%T%v", f, f), f.draw()); t.Failed() {
				return
			}
		}
	}
}

func TestTicks(t *testing.T) {
	for _, c := range []struct {
		lo, hi float64
		log    bool
		want   string
	}{
		{0, 1, false, "x: 0 0.2 0.4 0.6 0.8 1.0"},
		{-0.3, 0.1, false, "x: −0.3 −0.2 −0.1 0 0.1"},
		{1.9e11, 2.3e11, false, "x: 1.9e11 2.0e11 2.1e11 2.2e11 2.3e11"},
		{0, 4e-9, false, "x: 0 1e−9 2e−9 3e−9 4e−9"},
		{1e6 - 1, 1e6 + 1, false, "x: 999999 1000000 1000001"},
		{1e12, 1e12 + 4, false, "x − 1e12: 0 1 2 3 4"},
		{50, 1000, true, "x: 50 100 200 500 1000"},
		{1e-6, 1e-2, true, "x: 1e−6 1e−5 1e−4 1e−3 1e−2"},
	} {
		s := newScale(Axis{Title: "x", Log: c.log}, []float64{c.lo, c.hi}).between(0, 400)
		r := s.ruler(75, tickSize, true)
		if got := r.title(s.Axis, titleSize, 400) + ": " + strings.Join(r.texts(), " "); got != c.want {
			t.Errorf("%g to %g: got %q, want %q", c.lo, c.hi, got, c.want)
		}
	}
}

func TestTicksSayWhereTheyStand(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 10))
	for range 2000 {
		lo := r.NormFloat64() * math.Pow10(r.IntN(30)-15)
		hi := lo + math.Abs(lo)*math.Pow(10, 4-14*r.Float64())
		s := newScale(Axis{Log: lo > 0 && r.IntN(2) == 0}, []float64{lo, hi}).between(0, 400)
		ruler := s.ruler(75, tickSize, true)
		if len(ruler.ticks) < 2 {
			t.Fatalf("%g to %g: ticks %v", lo, hi, ruler.ticks)
		}
		for _, tick := range ruler.ticks {
			read, err := strconv.ParseFloat(strings.ReplaceAll(tick.text, "−", "-"), 64)
			if err != nil || math.Abs(s.at(read+ruler.offset)-s.at(tick.value)) > 0.01 {
				t.Fatalf("%g to %g: %q with offset %g stands at %g", lo, hi, tick.text, ruler.offset, tick.value)
			}
		}
	}
}

func (s *scene) find(t *testing.T, text string) label {
	t.Helper()
	i := slices.IndexFunc(s.labels, func(l label) bool { return l.text == text })
	if i < 0 {
		t.Fatalf("no label %q", text)
	}
	return s.labels[i]
}

func (s *scene) painted(keep func(paint) bool) []box {
	var boxes []box
	for _, sh := range s.shapes {
		if keep(sh.paint) {
			boxes = append(boxes, extent(sh.path))
		}
	}
	return boxes
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) < 1e-6) {
		t.Errorf("%s is at %g, want %g", what, got, want)
	}
}

func TestBarsEndAtTheirTicks(t *testing.T) {
	s := Bars{Labels: []string{"a", "b", "c"}, Series: []BarSeries{
		{Tone: Top, Values: []float64{0.6, -0.2, math.NaN()}, Low: []float64{0.4}, High: []float64{0.8}}}}.draw()
	bars := s.painted(func(p paint) bool { return p.fill == fixedLooks[Top].colour })
	if len(bars) != 2 {
		t.Fatalf("got %d bars, want 2", len(bars))
	}
	near(t, "the foot of a", bars[0].left, s.find(t, "0").x)
	near(t, "the end of a", bars[0].right, s.find(t, "0.6").x)
	near(t, "the end of b", bars[1].left, s.find(t, "−0.2").x)
	near(t, "the row of b", (bars[1].top+bars[1].bottom)/2, s.find(t, "b").y)
	near(t, "the null", s.find(t, "n/a").y, s.find(t, "c").y)
	whisker := s.painted(func(p paint) bool { return p.stroke == ink })[0]
	near(t, "the low end", whisker.left, s.find(t, "0.4").x)
	near(t, "the high end", whisker.right, s.find(t, "0.8").x)
}

func TestLargeCloudKeepsItsOutlier(t *testing.T) {
	x := values(200000, func(i int) float64 { return float64(i) })
	y := make([]float64, len(x))
	y[123457] = 0.5
	s := XY{Series: []Series{{X: x, Y: y}}}.draw()
	top := math.Inf(1)
	for _, b := range s.painted(func(p paint) bool { return p.dots }) {
		top = min(top, b.top)
	}
	near(t, "the outlier", top, s.find(t, "0.5").y)
}

func TestSelectionDoesNotAlias(t *testing.T) {
	odd := 0
	for _, i := range selection(1<<16, 1<<10) {
		odd += i % 2
	}
	if odd < 450 || odd > 574 {
		t.Errorf("%d of 1024 picks are odd", odd)
	}
}

func TestTailEndsAtItsCut(t *testing.T) {
	s := Histogram{Edges: []float64{0, 25, 50, 75, 100}, Counts: []float64{1, 2, 2, 1},
		Tails: []Tail{{Tone: Bottom, Cut: 20}, {Tone: Top, Cut: 60}}}.draw()
	bins := func(tone Tone) box {
		return s.painted(func(p paint) bool { return p.fill == fixedLooks[tone].colour })[0]
	}
	near(t, "the end of the bottom", bins(Bottom).right, s.find(t, "20").x)
	near(t, "the start of the top", bins(Top).left, s.find(t, "60").x)
}

func TestHeatCellLiesAtItsPair(t *testing.T) {
	s := HeatMap{Labels: []string{"a", "b", "c"}, Values: [][]float64{nil, {0.111}, {0.222, 0.333}}}.draw()
	near(t, "the column", s.find(t, "0.222").x, s.find(t, "a").x)
	near(t, "the row", s.find(t, "0.222").y, s.find(t, "c").y)
}

func TestEveryEdgeRunsDownToItsNode(t *testing.T) {
	g := sampleGraph(200)
	rows := g.layers(values(200, func(int) float64 { return 70 }), 5)
	arrange(rows, pageWidth)
	boxes := 0
	for r, row := range rows {
		for i, at := range row {
			if i > 0 && row[i-1].x+row[i-1].width/2 >= at.x-at.width/2 {
				t.Errorf("row %d: slot %d touches the one before", r, i)
			}
			if at.lane {
				continue
			}
			boxes++
			var got []int
			for _, from := range at.above {
				if got = append(got, from.node); !slices.Contains(rows[r-1], from) {
					t.Errorf("an edge to node %d skips a row", at.node)
				}
			}
			if want := slices.Compact(g.Nodes[at.node].From); !slices.Equal(got, want) {
				t.Errorf("node %d is reached from %v, want %v", at.node, got, want)
			}
		}
	}
	if boxes != 200 {
		t.Errorf("got %d boxes", boxes)
	}
}

func TestShortenedNamesStayDistinct(t *testing.T) {
	for _, pattern := range []string{"%d_of_a_very_long_name_indeed", "a_very_long_name_indeed_%d", "a_very_long_%d_name_indeed_it_is_so"} {
		short := fitAll(names(50, pattern), tickSize, 110)
		if widest(short, tickSize) > 110 || len(slices.Compact(short)) != 50 {
			t.Errorf("%s: got %q", pattern, short)
		}
	}
}

func TestShortAxesHaveTwoTicks(t *testing.T) {
	for _, span := range [][2]float64{{0.21, 0.93}, {0.0042, 0.0078}, {101, 199}, {-0.9, 0.9}, {3710, 4090}} {
		s := newScale(Axis{}, span[:])
		s.from, s.to = 0, 110
		for _, lengthwise := range []bool{false, true} {
			if r := s.ruler(70, tickSize, lengthwise); len(r.ticks) < 2 {
				t.Errorf("%v, lengthwise %v: the ticks are %q", span, lengthwise, r.texts())
			}
		}
	}
}

// Package figure draws charts as SVG and PNG. It knows nothing of studies.
//
// A figure is plain data: [Bars], [XY], [Panels], [Histogram], [ScatterMatrix], [HeatMap] or [Graph].
// Any text is safe to pass: it is escaped, and shortened where it does not fit. A value that
// is NaN or infinite is a null, and gets no mark. The same data gives the same bytes.
package figure

// A Figure is something that [SVG] and [PNG] can draw.
type Figure interface {
	draw() *scene
}

// A Tone is a colour with a meaning, from the Okabe-Ito palette.
type Tone int

// The tones. Whole, Bottom and Top look the same in every figure. Series of one figure that
// share a tone are told apart by fill, marker and dash.
const (
	Auto   Tone = iota // the next colour that has no fixed meaning
	Whole              // the whole range: grey
	Bottom             // the bottom tail: blue
	Top                // the top tail: vermilion
)

// An Axis describes one direction of a plot. Its range comes from the data.
type Axis struct {
	Title string
	Unit  string // shown in brackets after the title
	Log   bool   // logarithmic, in [XY] only; values that are not positive are nulls
	// Labels, if any, make the axis categorical: the value i stands for Labels[i].
	Labels []string
	// Include lists values that the range must cover besides the data, such as 0 and 1.
	Include []float64
}

// Bars is a chart of horizontal bars from zero, of either sign: a group of bars for each
// label, from the top down, and in each group a bar for each series.
type Bars struct {
	Labels []string
	Axis   Axis
	Series []BarSeries
}

// A BarSeries has one value for each label of its chart.
type BarSeries struct {
	Name      string // in the legend, unless empty
	Tone      Tone
	Values    []float64
	Low, High []float64 // the ends of the error bars; optional
}

// XY is a plot of points and lines.
type XY struct {
	X, Y     Axis
	Series   []Series
	Diagonal bool // draw y = x, and give both axes one range
}

// Panels are small plots side by side. They share the Y of the first, and its range.
type Panels []XY

// A Style says how the points of a series are drawn.
type Style int

// The styles.
const (
	Points Style = iota
	LinePoints
	// Line has no marks, and a band in place of error bars.
	Line
)

// A Series is a run of points. A null breaks its line. Of a large cloud, a selection is
// drawn, along with every point that stands apart from it.
type Series struct {
	Name      string // in the legend, unless empty
	Tone      Tone
	Style     Style
	X, Y      []float64
	Low, High []float64 // the ends of error bars in Y; optional
}

// A Histogram shows binned values, with its tails shaded.
type Histogram struct {
	X, Y   Axis
	Edges  []float64 // ascending, one more than Counts
	Counts []float64 // the height of each bin
	Tails  []Tail
}

// A Tail is the part of a histogram below Cut if its tone is Bottom, and otherwise above.
type Tail struct {
	Name string
	Tone Tone
	Cut  float64
	// Until, if set, ends the part above Cut.
	Until *float64
}

// A ScatterMatrix shows clouds of points pair by pair below the diagonal, and their marginal
// densities on it. Later clouds are drawn over earlier ones. The marginals use every point;
// the panels draw a selection. Beyond eight axes it draws the first eight, and says so.
type ScatterMatrix struct {
	Axes   []Axis
	Clouds []Cloud
}

// A Cloud is a set of points: Columns[j][i] is point i on axis j.
type Cloud struct {
	Name    string
	Tone    Tone
	Columns [][]float64
}

// A HeatMap shows a value for each unordered pair of labels, as a triangle of cells.
type HeatMap struct {
	Labels []string
	Values [][]float64 // Values[i][j] for j < i; the rest is not read
	Title  string      // of the colour scale
	Tone   Tone
}

// A Graph is a directed acyclic graph of boxes, drawn in layers.
type Graph struct {
	Nodes []Node
}

// A Node is a box of a graph.
type Node struct {
	Label  string
	Detail string // a second, lighter line
	Tone   Tone
	From   []int // the indices of the nodes that point at this one
}

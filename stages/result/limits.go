package result

// Statistics is the result of a statistics stage.
type Statistics struct {
	Source
	// From is "fit", "formula" or "runs".
	From string `key:"source"`
	// Under says how the law departs from the declared one, as WhatIf does in [Indices].
	Under string
	// Points is set where the figures are counts over so many rows.
	Points   Number
	Mean, SD Number
	Figures
	// A series has its Steps in place of the other figures.
	Series Axis
	Steps  Bands
	Limit  struct{ Above, Below Number }
	// RunsRange is that of the output in the model runs. A formula has none.
	RunsRange struct{ Min, Max Number } `key:"runs_range"`
	WhatIf    []WhatIf                  `key:"what_if"`
}

// Figures say how far an output goes.
type Figures struct {
	// Probability has those of "above", "below" and "window" that the limits define.
	// Unless it is a count of points, 0 stands for less than 1e-9.
	Probability Numbers
	// Quantiles are named by their level, such as "0.99".
	Quantiles Numbers
}

// A WhatIf has the figures that follow from changing one input's distribution.
type WhatIf struct {
	Input string `key:"."`
	// Tighter halves the spread about the mean. Lower and Higher move the centre by Step.
	Step                   Number
	Tighter, Lower, Higher Variant
	// Fixed takes their place for a discrete input, and holds it at each of its values.
	Fixed []Variant
}

// A Variant is the figures under one change to an input.
type Variant struct {
	// Name is the variant's key: in [WhatIf.Fixed], the value or label.
	Name string `key:"."`
	Figures
	// BeyondRuns is the share of the input's values that lie outside those of the runs.
	BeyondRuns Number `key:"beyond_runs"`
}

// An Event is the part of [Indices] that describes a tail and how a case gets there.
type Event struct {
	// Above and Below bound the tail. The other fields are those of the method "target".
	Above, Below Number
	Probability  Number
	// Direction is 1 for an input whose high values put a case in the tail, -1 for
	// one whose low values do, and otherwise 0.
	Direction Numbers
	// MostLikely is the tail's most likely point. Over replicates it is that of the first, as is Rule.
	MostLikely []Coordinate `key:"most_likely"`
	Rule       Rule
}

// A Coordinate is one input's value at a point: a number, or else a label.
type Coordinate struct {
	Number
	Label string
}

// A Rule is a few conditions on the inputs that mark out a tail. Text is "" if no rule helps.
type Rule struct {
	Text string
	// Coverage is the share of the tail that meets the rule, and Precision the
	// share of the cases that meet it which are in the tail.
	Coverage, Precision Number
	Above, Below        Numbers
	Equal               []Coordinate
}

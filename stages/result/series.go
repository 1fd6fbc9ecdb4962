package result

// An Axis lists the steps of an output that is a series. Its Name is "" for any other output.
type Axis struct {
	Name   string
	Values Numbers
}

// A Course has a number for each step of a series. Name is an input, or the level of a quantile.
type Course struct {
	Name   string  `key:"."`
	Values Numbers `key:"="`
}

// IndicesAtSteps are those of a series. An index is undefined at a step with no variance.
type IndicesAtSteps struct {
	First, Total   []Course
	Mean, Variance Numbers
}

// Bands are the statistics of a series at each step.
type Bands struct {
	Mean, SD  Numbers
	Quantiles []Course
}

// Floats returns the values alone.
func (all Numbers) Floats() []float64 {
	values := make([]float64, len(all))
	for i, n := range all {
		values[i] = n.Value
	}
	return values
}

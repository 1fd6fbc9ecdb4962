package dist

// A ScoreTable is a [ScoreQuantile] that is small enough to write out.
type ScoreTable struct {
	// Values are those at even steps from the score -Reach to Reach. For a discrete
	// distribution Reach is 0, and Edges has the scores between its values.
	Values []float64 `json:"values"`
	Reach  float64   `json:"reach,omitempty"`
	Edges  []float64 `json:"edges,omitempty"`
	// Whole asks for what is interpolated to be rounded.
	Whole bool `json:"whole,omitempty"`
}

// NewScoreTable tabulates a distribution.
func NewScoreTable(d Dist) ScoreTable {
	const steps = 16 // to a score
	if values, weights := Atoms(d); values != nil {
		q := discreteScoreQuantile(values, weights, d.Spec().Order)
		for i, edge := range q.edges {
			q.edges[i] = min(max(edge, -2*scoreReach), 2*scoreReach)
		}
		return ScoreTable{Values: q.values, Edges: q.edges}
	}
	t := ScoreTable{Reach: scoreReach, Whole: Whole(d)}
	for i := -scoreReach * steps; i <= scoreReach*steps; i++ {
		t.Values = append(t.Values, d.Quantile(NormalCDF(float64(i)/steps)))
	}
	return t
}

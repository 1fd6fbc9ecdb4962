package law

// Evidence is the rows of a table that a law was estimated from. Results under the law are no surer than those.
type Evidence struct {
	Rows int `json:"rows"`
	// Share is the part of the table's law that this law is: less than 1 for a tail.
	Share float64 `json:"share"`
	// Density is the table's estimated law, where this one is made of its points. It is nil
	// for that law itself, and where this law is made of the table's own rows.
	Density *Law `json:"density,omitempty"`
}

// Count returns how many of the table's rows the law stands for.
func (e *Evidence) Count() float64 { return float64(e.Rows) * e.Share }

// TableDensity returns the density that was estimated from a table, if l is that or is made of its points.
func (l *Law) TableDensity() *Law {
	switch e := l.Evidence; {
	case e == nil:
		return nil
	case e.Density != nil || l.Rows != nil:
		return e.Density
	}
	return &Law{Inputs: l.Inputs, Marginals: l.Marginals, Copula: l.Copula}
}

// IsTableRows reports whether the law is some or all of the rows of a table that has no declared law.
func (l *Law) IsTableRows() bool { return l.Evidence != nil && l.TableDensity() == nil }

// EvidenceOfPart returns the evidence for a share of so many points of the law. Points that
// do not outnumber the table's rows count as rows themselves. Use 0 for simulated points.
func (l *Law) EvidenceOfPart(share float64, points int) *Evidence {
	e := l.Evidence
	switch {
	case e == nil:
		return nil
	case points > 0 && float64(points) < float64(e.Count())+0.5:
		return &Evidence{Rows: points, Share: share}
	}
	return &Evidence{Rows: e.Rows, Share: e.Share * share, Density: l.TableDensity()}
}

// PoorFitOfTable is the advice on a poor fit to a table.
const PoorFitOfTable = "The rows may be too few for so many inputs, or the output may be noisy, or depend on a column that was left out."

// Advice chooses between two remedies. A table's runs were made elsewhere, and often cannot be added to.
func (l *Law) Advice(forRuns, forTable string) string {
	if l.Evidence != nil {
		return forTable
	}
	return forRuns
}

package stages

import "context"

// posteriorSobol gives the indices of a Bayesian fit. Where over is a filter,
// x.source is the table that it was taken from.
func (x *indices) posteriorSobol(context.Context, *subject) error { return errNoBayes }

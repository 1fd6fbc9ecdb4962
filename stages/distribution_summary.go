package stages

import "github.com/tailwise-uq/tailwise/stages/internal/dist"

// A DistributionSummary says where a distribution has its values.
type DistributionSummary struct {
	Mean, SD float64
	// Low and High are the 1% and 99% points.
	Low, High float64
}

// SummarizeDistribution reports false for a distribution of labels, or one that [CheckDistribution] refuses.
func SummarizeDistribution(spec Distribution) (DistributionSummary, bool) {
	d, err := dist.New(spec)
	if err != nil || spec.Labels != nil {
		return DistributionSummary{}, false
	}
	mean, sd := d.Moments()
	return DistributionSummary{Mean: mean, SD: sd, Low: d.Quantile(0.01), High: d.Quantile(0.99)}, true
}

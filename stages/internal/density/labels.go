package density

// LabelScores returns, for each of m labels, the mean rank of its rows in the
// column of others whose ranks the labels explain best. All are 0 if there is none.
func LabelScores(codes []float64, m int, others [][]float64) []float64 {
	best, most := make([]float64, m), 0.0
	for _, column := range others {
		ranks, _ := midRanks(column)
		means, counts := make([]float64, m), make([]float64, m)
		for i, score := range standardise(ranks) {
			means[int(codes[i])] += score
			counts[int(codes[i])]++
		}
		explained := 0.0
		for k, n := range counts {
			if n > 0 {
				means[k] /= n
				explained += n * means[k] * means[k]
			}
		}
		if explained > most {
			best, most = means, explained
		}
	}
	return best
}

package tree

import (
	"math"
	"slices"
	"strings"
)

// Average combines one stage's results over replicates. Each number becomes the
// mean, and each output gains the standard deviations in the same shape, under [DeviationKey].
// A number that is null in any replicate is null. One replicate is returned as
// it is. Directions are aligned first, and their mean is made orthonormal.
func Average(replicates []Result) Result {
	if len(replicates) == 0 {
		return Result{}
	}
	if len(replicates) == 1 || replicates[0].form != objectForm {
		return replicates[0]
	}
	mean, sd := combine(aligned(replicates))
	for i, output := range mean.keys {
		if mean.items[i].form == objectForm {
			deviations := sd.Get(output)
			keepEvent(&mean.items[i], &deviations, replicates[0].Get(output))
			mean.items[i] = orthonormalDirections(mean.items[i])
			mean.items[i].Set(DeviationKey(mean.items[i]), deviations)
		}
	}
	return mean
}

// DeviationKey returns the key of the deviations over replicates in one output's
// result: "sd", or "replicate_sd" where "sd" is a number of the result itself.
func DeviationKey(r Result) string {
	if slices.Contains(r.keys, "sd") && !IsObject(r.Get("sd")) {
		return "replicate_sd"
	}
	return "sd"
}

// keepEvent mends what has no mean in target indices. The rule and the most likely
// point are the first replicate's, since a point between two ways of failing may be
// safe. A direction is 0 unless all agree.
func keepEvent(mean, sd *Result, first Result) {
	for i, key := range mean.keys {
		switch key {
		case "rule", "most_likely":
			mean.items[i] = first.Get(key)
		case "direction":
			for k, spread := range sd.Get(key).items {
				if spread.number > 0 {
					mean.items[i].items[k] = Number(0)
				}
			}
		default:
			continue
		}
		if k := slices.Index(sd.keys, key); k >= 0 {
			sd.keys, sd.items = slices.Delete(sd.keys, k, k+1), slices.Delete(sd.items, k, k+1)
		}
	}
}

// aligned returns the replicates with the directions of each output aligned.
func aligned(replicates []Result) []Result {
	copies := make([]Result, len(replicates))
	for i, r := range replicates {
		if !slices.Equal(r.keys, replicates[0].keys) {
			return replicates
		}
		copies[i] = Merge(r)
	}
	for k := range replicates[0].keys {
		var all []Result
		for _, r := range replicates {
			all = append(all, r.items[k])
		}
		for i, r := range alignDirections(all) {
			copies[i].items[k] = r
		}
	}
	return copies
}

func combine(all []Result) (mean, sd Result) {
	first := all[0]
	if slices.ContainsFunc(all, func(r Result) bool { return r.form != first.form }) {
		return Result{}, Result{}
	}
	switch first.form {
	case numberForm:
		return combineNumbers(all)
	case textForm:
		var distinct []string
		for _, r := range all {
			if !slices.Contains(distinct, r.text) {
				distinct = append(distinct, r.text)
			}
		}
		return Text(strings.Join(distinct, ", ")), Result{}
	case objectForm:
		return combineObjects(all)
	case listForm:
		return combineLists(all)
	}
	return Result{}, Result{}
}

// combineNumbers works from the first value, so that equal values give
// themselves and a deviation of exactly 0.
func combineNumbers(all []Result) (mean, sd Result) {
	n, offset, spread := float64(len(all)), 0.0, 0.0
	for _, r := range all {
		offset += (r.number - all[0].number) / n
	}
	for _, r := range all {
		spread = math.Hypot(spread, r.number-all[0].number-offset)
	}
	return Number(all[0].number + offset), Number(spread / math.Sqrt(n-1))
}

func combineObjects(all []Result) (mean, sd Result) {
	var keys []string
	members := map[string][]Result{}
	for i, r := range all {
		for k, key := range r.keys {
			if members[key] == nil {
				keys, members[key] = append(keys, key), make([]Result, len(all))
				// A set of inputs is left out of a long list only where its index is 0.
				for absent := 0; absent < len(all) && strings.Contains(key, ","); absent++ {
					members[key][absent] = Number(0)
				}
			}
			members[key][i] = r.items[k]
		}
	}
	mean, sd = Object(), Object()
	for _, key := range keys {
		m, s := combine(members[key])
		if mean.Set(key, m); m.form != textForm {
			sd.Set(key, s)
		}
	}
	return mean, sd
}

// combineLists keeps the items that every replicate has.
func combineLists(all []Result) (mean, sd Result) {
	mean, sd = List(), List()
	for i := 0; ; i++ {
		items := make([]Result, len(all))
		for k, r := range all {
			if i == len(r.items) {
				return mean, sd
			}
			items[k] = r.items[i]
		}
		m, s := combine(items)
		mean.items, sd.items = append(mean.items, m), append(sd.items, s)
	}
}

package ensemble

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/network"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// MostNetworkFeatures is the most that any design reads.
const MostNetworkFeatures = 500

// designs returns the layers worth a trial on so many features. With many, a first
// layer of a few directions keeps the weights fewer than the runs.
func designs(features int) (all [][]network.Layer) {
	body := func(width int) []network.Layer {
		return []network.Layer{{Tanh: width, Abs: width, Reads: 1}, {Tanh: 2, Abs: 2, Product: 2, Reads: 1}, {Linear: 1, Reads: 2}}
	}
	if features <= 30 {
		all = append(all, body(min(6, 60/features)))
	}
	for _, directions := range []int{2, 4} {
		if features > 10 && features*directions <= 2*MostNetworkFeatures {
			all = append(all, append([]network.Layer{{Linear: directions, Reads: 1}}, body(3)...))
		}
	}
	return all
}

// A school is the networks of one candidate, by fold.
type school struct {
	*candidate
	scales   Scales
	layers   []network.Layer
	students [][]*network.Student
	draws    random.Stream
}

func (s *school) data(r runs) network.Data {
	y := s.scales.Transform.Latents(r.y)
	return network.Data{X: s.scales.Features.of(r.x), Y: y, Weight: runWeights(y)}
}

func (s *school) member(students []*network.Student) *Member {
	m := &Member{Family: Network, Scales: s.scales}
	for _, student := range students {
		m.Cores = append(m.Cores, &student.Network)
	}
	return m
}

// enterNetworks gives every design on every scale a short training, and the best in each region a long one.
func enterNetworks(ctx context.Context, c *contest) error {
	scalings, err := c.scalings()
	if err != nil {
		return err
	}
	var schools []*school
	for _, scales := range scalings {
		for _, layers := range designs(len(scales.Features)) {
			s := &school{scales: scales, layers: layers, students: make([][]*network.Student, len(c.held)), draws: random.Fixed("networks").Sub(len(schools))}
			s.candidate = &candidate{whole: func(ctx context.Context) (*Member, error) { return s.graduate(ctx, c.runs) }}
			schools = append(schools, s)
		}
	}
	if err := c.teach(ctx, schools, 1, trialSteps); err != nil || schools == nil {
		return err
	}
	var best []*school
	for r := range regions {
		s := slices.MinFunc(schools, func(a, b *school) int { return cmp.Compare(c.risk(a.candidate, -1)[r], c.risk(b.candidate, -1)[r]) })
		if !slices.Contains(best, s) {
			best = append(best, s)
		}
	}
	return c.teach(ctx, best, max(1, networksPerFold/len(best)), fullSteps)
}

// teach brings each school up to so many networks a fold, and each network up to so many steps.
func (c *contest) teach(ctx context.Context, schools []*school, networks, steps int) error {
	var entrants []*candidate
	for _, s := range schools {
		entrants = append(entrants, s.candidate)
	}
	if entrants == nil {
		return nil
	}
	return c.fitFolds(ctx, entrants, func(i, fold int) (*Member, error) {
		s := schools[i]
		for k := len(s.students[fold]); k < networks; k++ {
			s.students[fold] = append(s.students[fold], network.NewStudent(len(s.scales.Features), s.layers, s.draws.Sub(fold).Sub(k)))
		}
		data := s.data(c.training[fold])
		err := parallel.Try(ctx, networks, func(k int) error { return s.students[fold][k].Train(ctx, data, steps-s.students[fold][k].Steps()) })
		return s.member(s.students[fold]), err
	})
}

// graduate trains a copy of each network on, with all the runs.
func (s *school) graduate(ctx context.Context, r runs) (*Member, error) {
	students, data := slices.Concat(s.students...), s.data(r)
	err := parallel.Try(ctx, len(students), func(k int) error {
		students[k] = students[k].Clone()
		return students[k].Train(ctx, data, lastSteps)
	})
	return s.member(students), err
}

// runWeights counts an error for more where the outputs lie close together, as in
// a short tail, whose own variance is small. The weights have a mean square of 1.
func runWeights(y []float64) []float64 {
	const closest = 0.03
	n, sorted := len(y), slices.Sorted(slices.Values(y))
	span, weights := 3*n/10, make([]float64, n)
	for i, v := range y {
		rank, _ := slices.BinarySearch(sorted, v)
		lo := max(0, min(rank-span/2, n-1-span))
		weights[i] = math.Pow(sorted[lo+span]-sorted[lo]+closest, -crowding)
	}
	linalg.Scale(weights, math.Sqrt(float64(n))/linalg.Norm(weights), weights)
	return weights
}

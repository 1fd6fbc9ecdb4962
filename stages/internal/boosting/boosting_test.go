package boosting

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"testing"
)

func steps(n int, seed uint64) (x [][]float64, y []float64) {
	random := rand.New(rand.NewPCG(seed, 1))
	x = make([][]float64, 4)
	for range n {
		a, b, c := random.Float64(), math.Exp(3*random.NormFloat64()), float64(random.IntN(3))
		x[0], x[1], x[2], x[3] = append(x[0], a), append(x[1], b), append(x[2], c), append(x[3], 7)
		y = append(y, math.Floor(3*a)+c*math.Copysign(1, b-2))
	}
	return x, y
}

func TestTreesFollowStepsAndMatchALiteralWalk(t *testing.T) {
	x, y := steps(5003, 1)
	fitted, err := Fit(t.Context(), x, y, 0)
	if err != nil {
		t.Fatal(err)
	}
	var trees Trees
	if stored, err := json.Marshal(fitted); err != nil || json.Unmarshal(stored, &trees) != nil || !trees.Suits(4) || trees.Suits(3) {
		t.Fatalf("the trees are not stored whole: %v", err)
	}
	x, y = steps(1001, 2)
	x[0][0], x[1][1], y[0], y[1] = -1e300, 1e300, x[2][0]*math.Copysign(1, x[1][0]-2), math.Floor(3*x[0][1])+x[2][1]
	got, squares := make([]float64, len(y)), 0.0
	trees.Evaluator(len(y))(got, x)
	for i, v := range got {
		want := trees.Mean
		for _, tree := range trees.Trees {
			leaf := 0
			for level, j := range tree.Features {
				if bin := int(tree.Bins[level]); bin < len(trees.Edges[j]) && x[j][i] > trees.Edges[j][bin] {
					leaf += 1 << level
				}
			}
			want += float64(tree.Leaves[leaf])
		}
		if math.Abs(v-want) > 1e-4 {
			t.Fatalf("point %d is %v, want %v", i, v, want)
		}
		squares += (v - y[i]) * (v - y[i])
	}
	if missed := squares / float64(len(y)) / (2.0/3 + 5.0/3); missed > 0.01 {
		t.Errorf("the trees miss %.3g of the variance", missed)
	}
}

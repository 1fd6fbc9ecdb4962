package design

import "testing"

// The values are from scipy.stats.qmc.Sobol(2000, scramble=False) in SciPy
// 1.10.1, times 2^17. The checksum is Σ (j+1) x_j over all dimensions.
func TestUnscrambledSobolMatchesSciPy(t *testing.T) {
	dimensions := []int{0, 1, 2, 7, 99, 999, 1999}
	points := []struct {
		index    int
		want     []int64
		checksum int64
	}{
		{5, []int64{114688, 114688, 16384, 49152, 49152, 81920, 114688}, 131351183360},
		{1000, []int64{28800, 12672, 67968, 117888, 24448, 26240, 76672}, 129161206784},
		{100003, []int64{40773, 112405, 25373, 37453, 99971, 113835, 91423}, 132955970612},
	}
	generators := directions(2000)
	for _, p := range points {
		col := make([]float64, p.index+1)
		var point []int64
		var checksum int64
		for j, v := range generators {
			fillSobol(col, v, 0)
			point = append(point, int64(col[p.index]*(1<<17)))
			checksum += int64(j+1) * point[j]
		}
		for k, j := range dimensions {
			if point[j] != p.want[k] {
				t.Errorf("point %d, dimension %d: got %d, want %d", p.index, j, point[j], p.want[k])
			}
		}
		if checksum != p.checksum {
			t.Errorf("point %d: checksum %d, want %d", p.index, checksum, p.checksum)
		}
	}
}

package stages

import "testing"

func init() {
	moreVariants = append(moreVariants, func(s *testStudy) []variant {
		runs := s.runs(80, func(x []float64) float64 { return x[0]*x[1] + x[2] })
		found := s.stage("subspace", with{"from": runs, "restarts": 2})
		return []variant{
			{"fit", "auto", with{"from": runs}, with{"degree": 2}},
			{"fit", "auto_ridge", with{"from": runs, "subspace": found}, with{"degree": "auto"}},
			{"subspace", "auto", with{"from": runs, "restarts": 2}, with{"dimension": 2, "degree": 2}},
		}
	})
}

func power(x float64, n int) float64 {
	if n == 0 {
		return 1
	}
	return x * power(x, n-1)
}

func TestAutoDegreeFindsAPolynomial(t *testing.T) {
	for degree, f := range map[float64]func(x []float64) float64{
		1: func(x []float64) float64 { return x[0] - x[1] },
		4: func(x []float64) float64 { return power((x[0]-0.5)*(x[1]-0.5), 2) },
		5: func(x []float64) float64 { return power(x[0]-0.5, 5) + power(x[1]-0.5, 3) },
	} {
		for _, solver := range []string{"lstsq", "lars", "omp", "bpdn"} {
			s := unitStudy(t, "a", "b")
			r := s.result("fit", with{"from": s.runs(80, f), "solver": solver})
			wantNear(t, r, degree, 0, "degree")
			wantNear(t, r, 1, 1e-6, "q2")
			if got := len(r.Get("trials").Items()); got < int(degree) {
				t.Errorf("%s kept %d trials on the way to degree %v", solver, got, degree)
			}
		}
	}
}

func TestAutoDegreeIsByOutputAndIgnoresNoise(t *testing.T) {
	s := unitStudy(t, "a", "b")
	runs := s.runs(200, func(x []float64) float64 { return x[0]*x[1] + 0.02*noiseAt(x) }, func([]float64) float64 { return 3 })
	r := s.run(s.stage("fit", with{"from": runs, "degree": "auto"})).Summary().Result
	wantNear(t, r, 2, 0, "y", "degree")
	wantNear(t, r, 1, 0, "z", "degree")
	s.wantRefusal("fit", with{"from": runs, "degree": "best"}, `a whole number or "auto"`)
	s.wantRefusal("fit", with{"from": s.runs(2, noiseAt)}, "Degree 1 in 2 inputs has 3 terms")
}

func TestAutoDimension(t *testing.T) {
	s := unitStudy(t, "a", "b", "c", "d", "e")
	runs := s.runs(150, func(x []float64) float64 { return power(x[0]+x[1]-1, 3) + power(x[2]-x[3], 2) })
	for method, from := range map[string]*Stage{"varpro": runs, "mave": runs, "active": s.stage("fit", with{"from": runs})} {
		found := s.stage("subspace", with{"from": from, "method": method})
		r := s.run(found).Summary().Result.Get("y")
		if wantNear(t, r, 2, 0, "dimension"); len(r.Get("trials").Items()) < 2 {
			t.Errorf("%s: %s", method, jsonOf(r))
		}
		r = s.result("fit", with{"from": runs, "subspace": found})
		wantNear(t, r, 2, 0, "dimension")
		wantNear(t, r, 3, 0, "degree")
		wantNear(t, r, 1, 0.01, "q2")
	}
}

package pipelines

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
)

// y = 2·[a > 0.6] + |b − c| + d·e has the variances 0.96, 1/18 and 7/144. Of the second, b alone holds 1/180; of the third, d alone 1/48.
func TestLargeRoughTable(t *testing.T) {
	l, random, text := newLab(t), rand.New(rand.NewPCG(5, 6)), []byte("a,b,c,d,e,idle,y,noise\n")
	for range 6000 {
		a, b, c, d, e := random.Float64(), random.Float64(), random.Float64(), random.Float64(), random.Float64()
		text = fmt.Appendf(text, "%v,%v,%v,%v,%v,%v,%v,%v\n", a, b, c, d, e, random.Float64(), 2*math.Floor(a+0.4)+math.Abs(b-c)+d*e, random.NormFloat64())
	}
	if err := os.WriteFile(filepath.Join(l.dir, "runs.csv"), text, 0o666); err != nil {
		t.Fatal(err)
	}
	report := l.run(`
table "t" {
  file    = "runs.csv"
  outputs = ["y", "noise"]
}
fit "f" {
  from   = table.t
  solver = "auto"
}
indices "i" {
  from   = fit.f
  output = "y"
}`, seed(1))
	const variance = 0.96 + 1.0/18 + 7.0/144
	got := resultOf(t, report, "indices.i")
	for input, total := range map[string]float64{"a": 0.96, "b": 1.0/18 - 1.0/180, "c": 1.0/18 - 1.0/180, "d": 7.0/144 - 1.0/48, "e": 7.0/144 - 1.0/48, "idle": 0} {
		wantAtMost(t, "the error of "+input, math.Abs(value(got, "total", input)-total/variance), 0.01)
	}
	wantAtMost(t, "the Q² of noise", math.Abs(value(resultOf(t, report, "fit.f"), "q2")), 0.01)
}

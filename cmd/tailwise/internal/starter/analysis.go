package starter

import (
	"fmt"
	"strings"
)

// modelStudy returns the stages that study a model block with so many runs.
func modelStudy(model, output string, inputs, runs int) string {
	return block(`sample "train"`, setting{"n", fmt.Sprint(runs)}) +
		block(`evaluate "train"`, setting{"from", "sample.train"}, setting{"model", "model." + model}) +
		global("evaluate.train", inputs, runs) + tails(`sample "pool"`, nil, []string{output})
}

// global fits the runs, and takes indices over the whole law.
func global(runs string, inputs, rows int) string {
	degree, solver := chooseFit(inputs, rows)
	return "\n# Trust the indices only as far as this fit's Q², which is 1 for a perfect one." +
		block(`fit "global"`, setting{"from", runs}, setting{"degree", fmt.Sprint(degree)}, setting{"solver", quote(solver)}) +
		block(`indices "global"`, setting{"from", "fit.global"})
}

// chooseFit takes least squares where the rows afford degree 3 or more at three
// rows a term, and otherwise a sparse solver on a basis of bounded size.
func chooseFit(inputs, rows int) (degree int, solver string) {
	const denseCells, sparseCells, sparseTerms = 2e7, 5e7, 3000
	n := float64(rows)
	for degree = 4; degree >= 3; degree-- {
		if size := terms(inputs, degree); 3*size <= n && size*n <= denseCells {
			return degree, "lstsq"
		}
	}
	for degree = 4; degree > 1; degree-- {
		if size := terms(inputs, degree); size <= min(sparseTerms, 5*n) && size*n <= sparseCells {
			return degree, "lars"
		}
	}
	if 2*(inputs+1) <= rows {
		return 1, "lstsq"
	}
	return 1, "lars"
}

// terms is the binomial coefficient (inputs + degree) over degree.
func terms(inputs, degree int) float64 {
	size := 1.0
	for k := 1; k <= degree; k++ {
		size *= float64(inputs+k) / float64(k)
	}
	return size
}

// tails returns the stages that study both tails of each output of fit.global,
// on a pool drawn by the given block.
func tails(pool string, from []setting, outputs []string) string {
	address := strings.NewReplacer(` "`, ".", `"`, "").Replace(pool)
	text := "\n# The fit finds the lowest and highest 5% of a pool, at no cost in model runs." +
		block(pool, append(from, setting{"n", "20000"})...) +
		block(`evaluate "pool"`, setting{"from", address}, setting{"model", "fit.global"})
	for i, output := range outputs {
		name := "tail"
		if len(outputs) > 1 {
			name = fmt.Sprintf("tail%d", i+1)
		}
		text += block("filter "+quote(name), setting{"for_each", `["bottom", "top"]`}, setting{"from", "evaluate.pool"},
			setting{"output", quote(output)}, setting{"side", "each.key"}, setting{"fraction", "0.05"}) +
			block("indices "+quote(name), setting{"for_each", "filter." + name}, setting{"from", "fit.global"}, setting{"over", "each.value"})
	}
	return text
}

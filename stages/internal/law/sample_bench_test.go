package law

import (
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

func BenchmarkSample(b *testing.B) {
	normal := specOf("normal", 1, 2)
	laws := map[string]*Law{"copula": {Marginals: []dist.Spec{normal, normal}, Copula: []float64{1, 0.5, 0.5, 1}}}
	for _, s := range []dist.Spec{normal, specOf("lognormal", 0.3, 0.4), specOf("loguniform", 1, 9), specOf("weibull", 1.7, 2),
		specOf("exponential", 2), specOf("gumbel", 1, 2), specOf("gamma", 2.5, 1), specOf("beta", 2.3, 5.1, 0, 1)} {
		laws[s.Family] = &Law{Marginals: []dist.Spec{s}}
	}
	for name, l := range laws {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if err := l.Transform(b.Context(), design.Sobol(random.New(1, 0, name), 1<<12, len(l.Marginals))); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

"""Writes runs.csv and openturns.json, which the tests of HSIC compare with.

Run it in this folder. The stored files come from OpenTURNS 1.20.
"""

import json
import math

import openturns as ot  # type: ignore[import]

LIMIT = 6.0
ot.RandomGenerator.SetSeed(1)
x = ot.ComposedDistribution([ot.Uniform(-math.pi, math.pi)] * 4).getSample(300)
y = ot.SymbolicFunction(list("abcd"), ["sin(a) + 7 * sin(b)^2 + 0.1 * c^4 * sin(a)"])(x)
with open("runs.csv", "w") as runs:
    print("a,b,c,d,y", file=runs)
    for point, value in zip(x, y, strict=True):
        print(",".join(map(repr, [*point, *value])), file=runs)


def kernels(rows: list[int]) -> list[ot.SquaredExponential]:
    """Gaussian kernels, each as wide as its variable's standard deviation in those rows."""
    scales = [sd for part in (x, y) for sd in part.select(rows).computeStandardDeviation()]
    return [ot.SquaredExponential([scale]) for scale in scales]


def figures(
    estimator: ot.HSICEstimatorImplementation, tested: bool = True
) -> dict[str, list[float] | None]:
    return {
        "r2": list(estimator.getR2HSICIndices()),
        "raw": list(estimator.getHSICIndices()),
        "p": list(estimator.getPValuesAsymptotic()) if tested else None,
    }


every = list(range(len(y)))
inside = [i for i in every if y[i, 0] > LIMIT]
event = ot.SymbolicFunction(["y"], [f"y > {LIMIT}"])
overall = ot.HSICEstimatorGlobalSensitivity(kernels(every), x, y, ot.HSICVStat())
# So narrow a kernel is 1 between equal values of the event, and else 0.
of_event = [*kernels(every)[:4], ot.SquaredExponential([0.01])]
target = ot.HSICEstimatorTargetSensitivity(of_event, x, y, ot.HSICVStat(), event)
conditional = ot.HSICEstimatorConditionalSensitivity(kernels(inside), x, y, event)
with open("openturns.json", "w") as out:
    found = {"hsic": figures(overall), "target": figures(target)}
    json.dump({**found, "conditional": figures(conditional, tested=False)}, out, indent=1)

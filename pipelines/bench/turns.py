"""Polynomial chaos in OpenTURNS, on the borehole's standardised inputs."""

from collections.abc import Callable

import openturns as ot  # type: ignore[import]
from chaos import Array

Metamodel = Callable[[object], object]

ot.Log.Show(ot.Log.NONE)


def sample(x: Array) -> object:
    return ot.Sample(x.T.copy())


def expand(x: Array, y: Array, degree: int, solver: object) -> Metamodel:
    inputs = [ot.Normal()] + [ot.Uniform(-1, 1)] * (len(x) - 1)
    families = [ot.HermiteFactory()] + [ot.LegendreFactory()] * (len(x) - 1)
    basis = ot.OrthogonalProductPolynomialFactory(families)
    terms = basis.getEnumerateFunction().getStrataCumulatedCardinal(degree)
    algorithm = ot.FunctionalChaosAlgorithm(
        sample(x),
        sample(y[None]),
        ot.ComposedDistribution(inputs),
        ot.FixedStrategy(basis, terms),
        ot.LeastSquaresStrategy(solver),
    )
    algorithm.run()
    # The inputs are standard already, so the model can skip their transformation.
    model: Metamodel = algorithm.getResult().getComposedMetaModel()
    return model


def least_squares(x: Array, y: Array, degree: int, normal_equations: bool) -> Metamodel:
    return expand(x, y, degree, ot.PenalizedLeastSquaresAlgorithmFactory(normal_equations))


def lars(x: Array, y: Array, degree: int, method: str) -> Metamodel:
    ot.ResourceMap.SetAsString("LeastSquaresMetaModelSelection-DecompositionMethod", method)
    selection = ot.LeastSquaresMetaModelSelectionFactory(ot.LARS(), ot.CorrectedLeaveOneOut())
    return expand(x, y, degree, selection)

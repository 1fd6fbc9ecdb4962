"""The rows that time one computation, on the same arrays for every side."""

from collections.abc import Iterator
from functools import partial, reduce

import borehole
import numpy as np
import studies
import turns
import varpro
from chaos import Array
from measure import Line, agree, best, best_threading, kernel


def runs(n: int) -> tuple[Array, Array]:
    x = borehole.sample(n, 1)
    return x, borehole.flow(x)


def predict(model: turns.Metamodel, points: Array) -> Array:
    return np.ravel(np.asarray(model(turns.sample(points))))


def product() -> Iterator[Line]:
    x, y, z = np.random.default_rng(1).normal(size=(3, 1500, 1500))
    ours, answer = kernel("Product", 10, x=x, y=y)
    theirs, _ = best(partial(np.matmul, y, x, out=z), 10)  # Go reads each array transposed.
    note = f"{2 * 1500**3 / ours / 1e9:.0f} GFLOP/s; {agree(answer, z.ravel(), 1e-13)}"
    yield Line("Matrix product, 1500³", "OpenBLAS", ours, theirs, 0.7, note)


def lstsq() -> Iterator[Line]:
    work, (x, y), points = "Least squares, 1400 × 1287", runs(1400), borehole.sample(500, 2)
    ours, answer = kernel("LeastSquares", 10, x=x, y=y, points=points)
    basis = borehole.basis(5)
    theirs, coef = best(lambda: basis.solve(x, y), 10)
    note = agree(answer, basis.evaluate(coef, points), 1e-9)
    yield Line(work, "SciPy's QR", ours, theirs, 1, note)
    for peer, normal in ("OpenTURNS", False), ("OpenTURNS, normal equations", True):
        theirs, model = best(partial(turns.least_squares, x, y, 5, normal), 3)
        yield Line(work, peer, ours, theirs, 2, agree(answer, predict(model, points), 1e-6))


def lars() -> Iterator[Line]:
    (x, y), points = runs(300), borehole.sample(2000, 2)
    ours, answer = kernel("LARS", 10, x=x, y=y, points=points)
    tried = {m: best(partial(turns.lars, x, y, 5, m), 2) for m in ("SVD", "QR", "Cholesky")}
    method = min(tried, key=lambda m: tried[m][0])
    theirs, model = tried[method]
    # The two choose different terms, so each is held to the function itself.
    truth = borehole.flow(points)
    errors = [np.std(p - truth) / truth.std() for p in (answer, predict(model, points))]
    agree(np.array(errors), np.zeros(2), 0.02, scale=1)
    note = f"errors on new points {errors[0]:.2%} and {errors[1]:.2%}"
    yield Line("Adaptive LARS, 300 runs, degree 5", f"OpenTURNS, {method}", ours, theirs, 2, note)


def evaluate() -> Iterator[Line]:
    work, (x, y), points = "495 terms on a million points", runs(700), borehole.sample(10**6, 2)
    ours, answer = kernel("Evaluate", 10, x=x, y=y, points=points)
    basis = borehole.basis(4)
    theirs, values = best_threading(partial(basis.evaluate, basis.solve(x, y), points), 3)
    yield Line(work, "NumPy", ours, theirs, 5, agree(answer, values, 1e-9))
    part, model = 20_000, turns.least_squares(x, y, 4, False)
    theirs, result = best(partial(model, turns.sample(points[:, :part])), 2)
    note = f"scaled from {part:,} points; {agree(answer[:part], np.asarray(result).ravel(), 1e-9)}"
    yield Line(work, "OpenTURNS", ours, theirs * 10**6 / part, 100, note)


def skewness_by_quadrature(x: Array, y: Array) -> Array:
    """A cubic fit's skewness and each input's total share of it, exact on five nodes an input."""
    rules = [np.polynomial.hermite_e.hermegauss(5)]  # type: ignore[no-untyped-call]
    rules += [np.polynomial.legendre.leggauss(5)] * 7  # type: ignore[no-untyped-call]
    grid = np.reshape(np.meshgrid(*[nodes for nodes, _ in rules], indexing="ij"), (8, -1))
    weights = reduce(np.kron, [w / w.sum() for _, w in rules])
    basis = borehole.basis(3)
    coef = basis.solve(x, y)
    coef[0] = 0
    parts = np.vstack([coef, coef * (basis.terms.T == 0)]) / np.linalg.norm(coef)
    third = basis.evaluate(parts, grid) ** 3 @ weights
    return np.append(third[0], third[0] - third[1:])


def skewness() -> Iterator[Line]:
    x, y = runs(300)
    ours, answer = kernel("Skewness", 20, x=x, y=y)
    note = f"with quadrature, {agree(answer, skewness_by_quadrature(x, y), 1e-9)}"
    study = studies.cold(studies.BOREHOLE, 5).seconds
    yield Line("Skewness, all orders, 165 terms", "the cold study", ours, study, 10, note)


def projection() -> Iterator[Line]:
    x, y = runs(400)
    z = (x - x.mean(axis=1, keepdims=True)) / x.std(axis=1, keepdims=True)
    start = varpro.active_directions(z, y, 4)
    ours, answer = kernel("VariableProjection", 20, x=z, y=y, start=start.T)
    ridge = varpro.Ridge(z, y, 4, 4)
    theirs, directions = best_threading(lambda: ridge.search(start), 10)
    costs = np.array([ridge.solve(answer.reshape(4, -1).T), ridge.solve(directions)])
    note = f"squared errors {agree(costs[:1], costs[1:], 1e-3)}"
    yield Line("Variable projection, 400 × 8, one start", "NumPy", ours, theirs, 3, note)

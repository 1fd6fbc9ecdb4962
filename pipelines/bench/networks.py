"""Small neural networks in NumPy, trained by Levenberg-Marquardt, and the rows that time them."""

from collections.abc import Iterator
from functools import partial

import borehole
import numpy as np
from chaos import Array
from measure import Line, agree, best_threading, kernel
from scipy import linalg  # type: ignore[import]

NETWORKS, STEPS, WIDE, NARROW = 5, 120, 12, 6
BLOCK = 2048  # points whose working stays in the cache


def activate(sums: Array) -> Array:
    """Half the units are tanh, and half a rounded absolute value."""
    half = sums.shape[1] // 2
    return np.hstack([np.tanh(sums[:, :half]), np.sqrt(sums[:, half:] ** 2 + 1e-3)])


def slopes(sums: Array, units: Array) -> Array:
    half = sums.shape[1] // 2
    return np.hstack([1 - units[:, :half] ** 2, sums[:, half:] / units[:, half:]])


class Pass:
    """A network's working on some points, one to a row. The output reads both hidden layers."""

    def __init__(self, weights: Array, z: Array) -> None:
        cut = (z.shape[1] + 1) * WIDE
        end = cut + (WIDE + 1) * NARROW
        self.inner, self.outer = weights[cut:end].reshape(-1, NARROW), weights[end:]
        one = np.ones((len(z), 1))
        self.inputs = np.hstack([z, one])
        self.wide_sums = self.inputs @ weights[:cut].reshape(-1, WIDE)
        self.wide = np.hstack([activate(self.wide_sums), one])
        self.narrow_sums = self.wide @ self.inner
        self.last = np.hstack([activate(self.narrow_sums), self.wide])
        self.output: Array = self.last @ self.outer

    def jacobian(self) -> Array:
        narrow = slopes(self.narrow_sums, self.last[:, :NARROW]) * self.outer[:NARROW]
        wide = slopes(self.wide_sums, self.wide[:, :WIDE])
        wide *= narrow @ self.inner[:-1].T + self.outer[NARROW:-1]
        pairs = (self.inputs, wide), (self.wide, narrow)
        blocks = [(a[:, :, None] * b[:, None]).reshape(len(a), -1) for a, b in pairs]
        return np.hstack([*blocks, self.last])


def train_one(z: Array, y: Array, rng: np.random.Generator) -> Array:
    shapes = (z.shape[1] + 1, WIDE), (WIDE + 1, NARROW), (NARROW + WIDE + 1, 1)
    weights: Array = np.concatenate([rng.normal(0, 0.7 / a**0.5, a * b) for a, b in shapes])
    damping, identity = 1.0, np.eye(len(weights))
    for _ in range(STEPS):
        now = Pass(weights, z)
        jacobian, errors = now.jacobian(), y - now.output
        misfit = float(errors @ errors)
        decay = max(10 * misfit / len(y), 1e-6)  # the weights' prior, against the noise left
        hessian, gradient = jacobian.T @ jacobian, jacobian.T @ errors - decay * weights
        cost = misfit + decay * weights @ weights
        for _ in range(8):
            factor = linalg.cho_factor(hessian + (decay + damping) * identity)
            trial = weights + linalg.cho_solve(factor, gradient)
            if ((y - Pass(trial, z).output) ** 2).sum() + decay * trial @ trial < cost:
                weights, damping = trial, damping / 3
                break
            damping *= 4
    return weights


def train(z: Array, y: Array) -> list[Array]:
    rng = np.random.default_rng(0)
    return [train_one(z, y, rng) for _ in range(NETWORKS)]


def predict(networks: list[Array], z: Array) -> Array:
    blocks = (z[start : start + BLOCK] for start in range(0, len(z), BLOCK))
    medians = [np.median([Pass(w, block).output for w in networks], axis=0) for block in blocks]
    return np.concatenate(medians)


def rows() -> Iterator[Line]:
    x, points = borehole.sample(400, 1), borehole.sample(2**18, 2)
    flow, centre, spread = borehole.flow(x), x.mean(axis=1)[:, None], x.std(axis=1)[:, None]
    y, truth = ((v - flow.mean()) / flow.std() for v in (flow, borehole.flow(points)))
    x, points = (x - centre) / spread, (points - centre) / spread

    def errors(*answers: Array) -> str:
        """The two sides train different weights, so each is held to the function itself."""
        found = [np.sqrt(np.mean((answer - truth) ** 2)) / truth.std() for answer in answers]
        agree(np.array(found), np.zeros(2), 0.02, scale=1)
        return f"errors on new points {found[0]:.2%} and {found[1]:.2%}"

    ours, trained = kernel("TrainNetworks", 3, x=x, y=y, points=points)
    theirs, networks = best_threading(partial(train, x.T.copy(), y), 2)
    our_pass, evaluated = kernel("EvaluateNetworks", 10, x=x, y=y, points=points)
    their_pass, values = best_threading(partial(predict, networks, points.T.copy()), 3)
    yield Line("Training five networks, 400 × 8", "NumPy", ours, theirs, 3, errors(trained, values))
    work = "Five networks on 262,144 points"
    yield Line(work, "NumPy", our_pass, their_pass, 5, errors(evaluated, values))

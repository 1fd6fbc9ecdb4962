"""Variable projection in NumPy and SciPy (Hokanson and Constantine, 2018).

Levenberg-Marquardt on the Grassmann manifold with Kaufman's Jacobian, and tailwise's rule to stop.
"""

import numpy as np
from chaos import Array, Basis, hermite
from scipy import linalg  # type: ignore[import]

LEAST_GAIN = 1e-6
MOST_STEPS = 300


class Ridge:
    """A polynomial of a few directions, fitted to the runs (z, y)."""

    def __init__(self, z: Array, y: Array, dimension: int, degree: int) -> None:
        self.z, self.y, self.dimension = z, y, dimension
        self.basis = Basis([hermite(degree)] * dimension)
        terms = self.basis.terms
        place = {tuple(term): i for i, term in enumerate(terms)}
        self.derivative = np.zeros((dimension, len(terms), len(terms)))
        for i, k in np.argwhere(terms):
            lower = place[tuple(terms[i] - (np.arange(dimension) == k))]
            self.derivative[k, lower, i] = np.sqrt(terms[i, k])

    def solve(self, frame: Array) -> float:
        """Fits the profile along the frame's first columns, and returns the squared error."""
        self.design = self.basis.design(frame[:, : self.dimension].T @ self.z)
        self.factor = linalg.cho_factor(self.design @ self.design.T, check_finite=False)
        self.coef = linalg.cho_solve(self.factor, self.design @ self.y, check_finite=False)
        self.residual = self.y - self.coef @ self.design
        return float(self.residual @ self.residual)

    def slopes(self) -> Array:
        return np.asarray(self.derivative @ self.coef @ self.design)

    def linearize(self, frame: Array) -> tuple[Array, Array]:
        others = frame[:, self.dimension :].T @ self.z
        moves = (others[:, None] * self.slopes()).reshape(-1, len(self.y))
        within = linalg.cho_solve(self.factor, self.design @ moves.T, check_finite=False)
        moves -= within.T @ self.design
        return moves @ moves.T, moves @ self.residual

    def search(self, start: Array) -> Array:
        """The best directions near those of start, a column each."""
        k, damping = self.dimension, 1e-2
        frame: Array = linalg.qr(start)[0]
        cost = self.solve(frame)
        for _ in range(MOST_STEPS):
            normal, downhill = self.linearize(frame)
            gain = 0.0
            while gain <= 0 and damping < 1e8:
                step = np.linalg.solve(normal + damping * np.diag(normal.diagonal()), downhill)
                moved = frame[:, :k] + frame[:, k:] @ step.reshape(-1, k)
                trial = linalg.qr(moved, check_finite=False)[0]
                gain = cost - self.solve(trial)
                damping *= 1 / 8 if gain > 0 else 4
            if gain > 0:
                frame, cost = trial, cost - gain
            if gain < LEAST_GAIN * cost:
                break
        return frame[:, :k]


def active_directions(z: Array, y: Array, dimension: int) -> Array:
    """The usual start: the active subspace of a quadratic fit."""
    quadratic = Ridge(z, y, len(z), 2)
    quadratic.solve(np.eye(len(z)))
    slopes = quadratic.slopes()
    return np.asarray(np.linalg.eigh(slopes @ slopes.T)[1][:, : -dimension - 1 : -1])

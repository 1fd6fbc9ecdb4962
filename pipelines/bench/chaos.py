"""Polynomial chaos in NumPy and SciPy. Points are arrays with a row per input."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import linalg  # type: ignore[import]

Array = NDArray[np.float64]

BLOCK = 1024  # points at a time, so that their design matrix stays in the cache


@dataclass
class Family:
    """Orthonormal polynomials, by b[k] p[k+1] = (x - a[k]) p[k] - b[k-1] p[k-1]."""

    a: Array
    b: Array

    def values(self, x: Array) -> Array:
        p = np.ones((len(self.a) + 1, len(x)))
        for k in range(len(self.a)):
            p[k + 1] = ((x - self.a[k]) * p[k] - (self.b[k - 1] * p[k - 1] if k else 0)) / self.b[k]
        return p


def hermite(degree: int) -> Family:
    return Family(np.zeros(degree), np.sqrt(np.arange(1.0, degree + 1)))


def legendre(degree: int) -> Family:
    k = np.arange(1.0, degree + 1)
    return Family(np.zeros(degree), k / np.sqrt(4 * k * k - 1))


def stieltjes(x: Array, weights: Array, degree: int) -> Family:
    """The family of a discrete law whose weights sum to 1."""
    a, b = np.zeros(degree), np.zeros(degree)
    before, p = np.zeros_like(x), np.ones_like(x)
    for k in range(degree):
        a[k] = weights @ (x * p * p)
        after = (x - a[k]) * p - b[k - 1] * before
        b[k] = np.sqrt(weights @ (after * after))
        before, p = p, after / b[k]
    return Family(a, b)


class Basis:
    """All terms up to a total degree, each one product away from an earlier term."""

    def __init__(self, families: list[Family]) -> None:
        self.families = families
        terms = [[0] * len(families)]
        self.steps: list[tuple[slice, int, int, slice]] = []
        # spans[t][j] are the terms of degree t that use only the inputs before j.
        spans = [[slice(0, 1)] * len(families)]
        for total in range(1, len(families[0].a) + 1):
            first = len(terms)
            spans.append([])
            for j in range(len(families)):
                spans[total].append(slice(first, len(terms)))
                for power in range(1, total + 1):
                    parents, at = spans[total - power][j], len(terms)
                    terms += [[*t[:j], power, *t[j + 1 :]] for t in terms[parents]]
                    if len(terms) > at:
                        self.steps.append((parents, j, power, slice(at, len(terms))))
        self.terms = np.array(terms)

    def design(self, x: Array, out: Array | None = None) -> Array:
        """A row per term and a column per point."""
        return self.multiply([f.values(v) for f, v in zip(self.families, x, strict=True)], out)

    def multiply(self, tables: list[Array], out: Array | None) -> Array:
        out = np.empty((len(self.terms), tables[0].shape[1])) if out is None else out
        out[0] = 1
        for parents, j, power, children in self.steps:
            np.multiply(out[parents], tables[j][power], out=out[children])
        return out

    def blocks(self, x: Array) -> Iterator[Array]:
        buffer = np.empty((len(self.terms), BLOCK))
        for at in range(0, x.shape[1], 16 * BLOCK):
            part = x[:, at : at + 16 * BLOCK]
            tables = [f.values(v) for f, v in zip(self.families, part, strict=True)]
            for lo in range(0, part.shape[1], BLOCK):
                block = [table[:, lo : lo + BLOCK] for table in tables]
                yield self.multiply(block, buffer[:, : block[0].shape[1]])

    def evaluate(self, coef: Array, x: Array) -> Array:
        """The polynomial at x, or a row of values for each row of coef."""
        return np.concatenate([coef @ block for block in self.blocks(x)], axis=-1)

    def solve(self, x: Array, y: Array) -> Array:
        """The least-squares coefficients alone, by a QR that never forms Q."""
        qty, r = linalg.qr_multiply(self.design(x).T, y, overwrite_a=True)
        return np.asarray(linalg.solve_triangular(r, qty, check_finite=False))

    def fit(self, x: Array, y: Array) -> tuple[Array, float]:
        """The coefficients and the leave-one-out Q², from the last columns of Q."""
        (qr, tau), r = linalg.qr(self.design(x).T, mode="raw", overwrite_a=True, check_finite=False)
        m, n = qr.shape
        qty = linalg.lapack.dormqr("L", "T", qr, tau, y[:, None], 1)[0][:, 0]
        rest = linalg.lapack.dormqr("L", "N", qr, tau, np.eye(m, m - n, -n), 128 * m)[0]
        left_out = rest @ qty[n:] / np.einsum("ij,ij->i", rest, rest)
        coef = linalg.solve_triangular(r, qty[:n], check_finite=False)
        return coef, float(1 - np.mean(left_out**2) / y.var())

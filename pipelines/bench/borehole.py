"""The study of borehole.hcl in NumPy and SciPy. Prints its indices and compute time as JSON.

It works on standardised inputs: the first is normal, and the others uniform on [-1, 1].
"""

import json
import time

import numpy as np
from chaos import Array, Basis, hermite, legendre, stieltjes
from scipy import ndimage, special, stats  # type: ignore[import]

INPUTS = 8
LOW = np.array([100, 63070, 990, 63.1, 700, 1120, 1500])[:, None]
HIGH = np.array([50000, 115600, 1110, 116, 820, 1680, 15000])[:, None]


def flow(x: Array) -> Array:
    rw = 0.10 + 0.0161812 * x[0]
    r, tu, hu, tl, hl, length, kw = LOW + (HIGH - LOW) * (x[1:] + 1) / 2
    reach = np.log(r / rw)
    drag = 1 + 2 * length * tu / (reach * rw**2 * kw) + tu / tl
    return np.asarray(2 * np.pi * tu * (hu - hl) / (reach * drag))


def sobol(n: int, seed: int) -> Array:
    points = stats.qmc.Sobol(INPUTS, seed=seed).random_base2((n - 1).bit_length())[:n]
    return np.ascontiguousarray(points.T) + 2.0**-31  # never 0, whose normal quantile is infinite


def sample(n: int, seed: int) -> Array:
    u = sobol(n, seed)
    return np.vstack([special.ndtri(u[0]), 2 * u[1:] - 1])


def basis(degree: int) -> Basis:
    return Basis([hermite(degree)] + [legendre(degree)] * (INPUTS - 1))


def kde(x: Array, bounded: bool) -> tuple[Array, Array]:
    """The edges and masses of the bins of a Gaussian KDE, reflected at the bounds."""
    width = 1.587 * x.std() * len(x) ** (-1 / 3)
    span = (-1, 1) if bounded else (x.min() - 4 * width, x.max() + 4 * width)
    counts, edges = np.histogram(x, 512, span)
    return edges, ndimage.gaussian_filter1d(counts / len(x), width / (edges[1] - edges[0]))


class TailLaw:
    """KDE marginals, joined by a Gaussian copula of the same rank correlations."""

    def __init__(self, x: Array) -> None:
        self.marginals = [kde(v, bounded=j > 0) for j, v in enumerate(x)]
        spearman = np.corrcoef(x.argsort().argsort())
        self.root = np.linalg.cholesky(2 * np.sin(np.pi / 6 * spearman))

    def sample(self, n: int, seed: int) -> Array:
        x: Array = special.ndtr(self.root @ special.ndtri(sobol(n, seed)))
        for j, (edges, mass) in enumerate(self.marginals):
            x[j] = np.interp(x[j], np.append(0, mass.cumsum()), edges)
        return x

    def basis(self, degree: int) -> Basis:
        return Basis([stieltjes((e[1:] + e[:-1]) / 2, mass, degree) for e, mass in self.marginals])


def masks(b: Basis) -> Array:
    """The terms that count towards each first-order index, then towards each total."""
    holds = b.terms.T > 0
    return np.vstack([holds & (holds.sum(axis=0) == 1), holds]).astype(float)


def tail_indices(law: TailLaw, x: Array) -> tuple[Array, float]:
    """Cov(part, p) / Var(p) on the points x, for a fit p to new runs, and its Q²."""
    b, runs = law.basis(5), law.sample(1400, 3)
    coef, q2 = b.fit(runs, flow(runs))
    parts = b.evaluate(np.vstack([coef, masks(b) * coef]), x)
    covariance = parts @ (parts[0] - parts[0].mean())
    return covariance[1:] / covariance[0], q2


def study() -> dict[str, dict[str, object]]:
    b, runs = basis(4), sample(700, 1)
    coef, q2 = b.fit(runs, flow(runs))
    found: dict[str, dict[str, object]] = {
        "global": {"indices": list(masks(b) @ coef**2 / (coef[1:] @ coef[1:])), "q2": q2}
    }
    pool = sample(100_000, 2)
    y = b.evaluate(coef, pool)
    for side, sign in ("bottom", 1), ("top", -1):
        rows = np.argpartition(sign * y, 4999)[:5000]
        law = TailLaw(pool[:, rows])
        x = law.sample(32768, 4)
        indices, q2 = tail_indices(law, x)
        inside = np.mean(sign * b.evaluate(coef, x) <= sign * y[rows[-1]])
        found[f"tail.{side}"] = {"indices": list(indices), "q2": q2, "inside_tail": inside}
    return found


if __name__ == "__main__":
    start = time.perf_counter()
    results = study()
    print(json.dumps({"results": results, "seconds": time.perf_counter() - start}))

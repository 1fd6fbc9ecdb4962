"""Writes scipy.json: SciPy's moments, quantiles and CDF for the laws that scipy_test.go names."""

import json
import math
from pathlib import Path
from typing import TypeAlias

from scipy import optimize, special, stats  # type: ignore[import]

Law: TypeAlias = stats.distributions.rv_frozen

LEVELS = [1e-6, 0.01, 0.27, 0.53, 0.81, 0.99, 1 - 1e-6]


def weibull(mean: float, sd: float) -> Law:
    def excess(k: float) -> float:
        spread = special.gammaln(1 + 2 / k) - 2 * special.gammaln(1 + 1 / k)
        return float(spread) - math.log1p((sd / mean) ** 2)

    k = optimize.brentq(excess, 0.05, 1e4, xtol=1e-14)
    return stats.weibull_min(k, scale=mean / special.gamma(1 + 1 / k))


def histogram(edges: list[float], weights: list[float]) -> Law:
    return stats.rv_histogram((weights, edges), density=False)


LOG_SD = math.sqrt(math.log1p(0.12**2))
GUMBEL_SCALE = 350 * math.sqrt(6) / math.pi
LAWS = {
    "uniform by moments": stats.uniform(-4 - 2 * math.sqrt(3), 4 * math.sqrt(3)),
    "normal by moments": stats.norm(-4, 2),
    "lognormal by moments": stats.lognorm(LOG_SD, scale=30000 / math.hypot(1, 0.12)),
    "gamma by moments": stats.gamma(6.25, scale=1.6),
    "gumbel by moments": stats.gumbel_r(1500 - 0.5772156649015329 * GUMBEL_SCALE, GUMBEL_SCALE),
    "weibull by moments": weibull(8, 3),
    "narrow weibull by moments": weibull(500, 5),
    "wide weibull by moments": weibull(2, 7),
    "open above": stats.truncnorm(-4, math.inf, 30, 7.5),
    "open below": stats.truncnorm(-math.inf, -1.5, 3, 2),
    "shifted lognormal": stats.lognorm(0.5, 1.15, math.exp(-1.7)),
    "shifted weibull": stats.weibull_min(1.5, -20, 4),
    "shifted, then cut": stats.truncexpon(3, 12, 2),
    "cut, then shifted": stats.halfnorm(-7, 2),
    "integer": stats.randint(10, 101),
    "shifted integer": stats.randint(-2, 5),
    "long integer": stats.randint(-500, 20003),
    "cut long integer": stats.randint(1001, 9001),
    "histogram": histogram([0, 1, 2], [3, 1]),
    "uneven histogram with a gap": histogram([-3, -1, 0, 0.5, 10], [2, 0, 5, 1]),
    "cut histogram": histogram([0.5, 1, 2], [1.5, 1]),
    "empirical": stats.rv_discrete(values=([1.2, 3.4, 5], [0.5, 0.25, 0.25])),
}


def describe(law: Law) -> dict[str, float | list[float]]:
    quantiles = law.ppf(LEVELS)
    return {
        "mean": float(law.mean()),
        "sd": float(law.std()),
        "levels": LEVELS,
        "quantiles": quantiles.tolist(),
        "cdf": law.cdf(quantiles).tolist(),
    }


lines = [f"{json.dumps(name)}: {json.dumps(describe(law))}" for name, law in LAWS.items()]
Path(__file__).with_name("scipy.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")

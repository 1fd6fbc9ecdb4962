"""Writes runs.csv and scipy.json: PAWN, delta, SRC and PRCC, each straight from its definition.

Run it in this folder.
"""

import json
import math

import numpy as np
from numpy.typing import NDArray
from scipy import stats  # type: ignore[import]

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
ROWS = 403
LABELS = ["oak", "iron", "tin"]
rng = np.random.default_rng(1)


def slices(name: str, x: Floats, count: int) -> list[Mask]:
    by_value = name == "wood" or len(set(x)) <= count
    place = x if by_value else np.floor((2 * stats.rankdata(x) - 1) * count / (2 * ROWS))
    return [place == value for value in np.unique(place)]


def delta(parts: list[Mask], y: Floats, rows: NDArray[np.int64]) -> float:
    """Delta of some rows, with the slices and the scores of all."""
    values, counts = np.unique(y, return_counts=True)
    atoms = values[counts >= ROWS // 50]
    spread = ~np.isin(y, atoms)
    scores = np.zeros(ROWS)
    scores[spread] = stats.norm.ppf((stats.rankdata(y[spread]) - 0.5) / spread.sum())
    y, spread, scores = y[rows], spread[rows], scores[rows]
    grid, step = np.linspace(-5, 5, 201, retstep=True)
    total = 0.0
    for part in (whole[rows] for whole in parts):
        area = sum(abs(np.mean(y[part] == atom) - np.mean(y == atom)) for atom in atoms)
        if spread.any():
            own = stats.gaussian_kde(scores[part & spread], lambda k: k.silverman_factor() / 2)
            width = math.sqrt(own.covariance[0, 0])
            overall = stats.norm.pdf(grid[:, None], scores[spread], width).sum(axis=1) / ROWS
            area += np.abs(own(grid) * spread[part].mean() - overall).sum() * step
        total += float(part.mean() * area / 2)
    return total


def residual(y: Floats, columns: list[Floats]) -> Floats:
    a = np.column_stack([np.ones(ROWS), *columns])
    rest: Floats = y - a @ np.linalg.lstsq(a, y, rcond=None)[0]
    return rest


def figures(inputs: dict[str, Floats], y: Floats) -> dict[str, float]:
    found: dict[str, float] = {}
    plain = {name: [x] for name, x in inputs.items()}
    ranked = {name: [stats.rankdata(x)] for name, x in inputs.items()}
    plain["wood"] = ranked["wood"] = [1.0 * (inputs["wood"] == code) for code in (0, 1)]
    columns = [column for own in plain.values() for column in own]
    slopes = iter(np.linalg.lstsq(np.column_stack([*columns, np.ones(ROWS)]), y, rcond=None)[0])
    y_ranks = stats.rankdata(y)
    missed = residual(y_ranks, [column for own in ranked.values() for column in own])
    free = ROWS - 1 - len(columns)
    found["r2"] = float(1 - residual(y, columns).var() / y.var())
    found["rank_r2"] = float(1 - missed.var() / y_ranks.var())
    for name, x in inputs.items():
        distances = [stats.ks_2samp(y[part], y).statistic for part in slices(name, x, 10)]
        found[f"pawn.{name}"] = float(np.median(distances))
        found[f"pawn_max.{name}"] = max(distances)

        parts = slices(name, x, math.ceil(ROWS ** (2 / (7 + math.tanh((1500 - ROWS) / 500)))))
        raw = delta(parts, y, np.arange(ROWS))
        again = [delta(parts, y, rng.integers(ROWS, size=ROWS)) for _ in range(200)]
        found[f"delta_raw.{name}"] = raw
        found[f"delta.{name}"] = max(0.0, 2 * raw - float(np.mean(again)))

        others = [column for other, own in ranked.items() if other != name for column in own]
        rest = residual(y_ranks, others)
        if name == "wood":
            src = np.std(sum(next(slopes) * column for column in plain[name])) / y.std()
            prcc = math.sqrt(1 - missed.var() / rest.var())
            p = stats.f.sf((rest.var() / missed.var() - 1) * free / 2, 2, free)
        else:
            src = next(slopes) * x.std() / y.std()
            prcc = stats.pearsonr(residual(ranked[name][0], others), rest)[0]
            p = 2 * stats.t.sf(abs(prcc) * math.sqrt(free / (1 - prcc**2)), free)
        found |= {f"src.{name}": src, f"prcc.{name}": prcc, f"p_value.{name}": p}
    return found


def main() -> None:
    a, other, idle = rng.normal(size=(3, ROWS)).round(5)
    b = (0.5 * a + other).round(1)
    k, wood = rng.integers(3, size=(2, ROWS)).astype(np.float64)
    smooth = np.exp(a / 2) - b + 0.4 * k + (wood == 1) + 0.3 * rng.normal(size=ROWS)
    outputs = {"smooth": smooth.round(5), "clipped": smooth.clip(1).round(2)}
    outputs["passed"] = 1.0 * (smooth > 2)
    inputs = {"a": a, "b": b, "idle": idle, "k": k, "wood": wood}
    with open("runs.csv", "w") as runs:
        print(*inputs, *outputs, sep=",", file=runs)
        for row in zip(*inputs.values(), *outputs.values(), strict=True):
            print(*row[:4], LABELS[int(row[4])], *row[5:], sep=",", file=runs)
    with open("scipy.json", "w") as stored:
        json.dump({name: figures(inputs, y) for name, y in outputs.items()}, stored, indent=1)


main()

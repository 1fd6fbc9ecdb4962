"""The rows on tables of past runs, beside scikit-learn's histogram gradient boosting.

Run as a program on a file, it is that peer: it prints its total indices and its time.
"""

import json
import os
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from chaos import Array
from measure import ROOT, Line, process, run
from scipy.stats import qmc  # type: ignore[import]
from sklearn.ensemble import HistGradientBoostingRegressor  # type: ignore[import]

INPUTS = 12
SALTELLI_POINTS = 2**14
HELD_OUT = 20_000


def smooth(x: Array) -> Array:
    y: Array = 10 * np.sin(np.pi * x[0] * x[1]) + 20 * (x[2] - 0.5) ** 2 + 10 * x[3] + 5 * x[4]
    y += 3 * np.exp(x[5] * x[6]) + x[7]
    return y


def rough(x: Array) -> Array:
    jumps = 3 * (x[0] > 0.6) * x[1] + 2 * ((x[2] > 0.3) & (x[3] < 0.7))
    y: Array = jumps + 4 * np.abs(x[4] - x[5]) + 2 * np.maximum(x[6], x[7]) + np.floor(4 * x[8]) / 4
    return y


def write(path: Path, rows: int, *functions: Callable[[Array], Array]) -> Array:
    """Writes random rows, with noise of 5% of each output's deviation, and returns them."""
    rng = np.random.default_rng(rows)
    x = rng.random((INPUTS, rows))
    outputs = [y + 0.05 * y.std() * rng.normal(size=rows) for y in (f(x) for f in functions)]
    names = [f"x{j:02}" for j in range(INPUTS)] + [f.__name__ for f in functions]
    table: Array = np.vstack([x, *outputs]).T
    np.savetxt(path, table, "%.8g", ",", header=",".join(names), comments="")
    return table


def boost(file: Path) -> tuple[HistGradientBoostingRegressor, Array]:
    """Fits with the defaults, and takes Jansen's totals on the fit over the columns' ranges."""
    table = np.loadtxt(file, delimiter=",", skiprows=1)
    x = table[:, :INPUTS]
    model = HistGradientBoostingRegressor(random_state=0).fit(x, table[:, INPUTS])
    points = qmc.Sobol(2 * INPUTS, seed=0).random(SALTELLI_POINTS)
    a, b = (qmc.scale(half, x.min(axis=0), x.max(axis=0)) for half in np.hsplit(points, 2))
    y = model.predict(a)
    moved = (model.predict(np.where(np.arange(INPUTS) == j, b, a)) for j in range(INPUTS))
    return model, np.array([np.mean((other - y) ** 2) / (2 * y.var()) for other in moved])


def table_block(name: str, *outputs: str) -> str:
    return f'table "{name}" {{\nfile = "{name}.csv"\noutputs = {json.dumps(outputs)}\n}}\n'


def cold(folder: Path, study: str, attempt: str) -> list[str | Path]:
    (folder / "study.hcl").write_text(study)
    store = folder / f"{attempt}.db"
    return [ROOT / "bin/tailwise", "run", folder / "study.hcl", "--store", store, "--json"]


def compare(folder: Path, count: int, function: Callable[[Array], Array]) -> tuple[Line, float]:
    """The line of one table, and tailwise's peak memory."""
    name, file = function.__name__, folder / "runs.csv"
    write(file, count, function)
    held = write(folder / "held.csv", HELD_OUT, function)
    study = table_block("runs", name) + 'indices "i" { from = fit.f }\n'
    study += 'fit "f" {\nfrom = table.runs\nsolver = "auto"\n'
    peer = sys.executable, "-B", __file__, file
    turns = [(process(*cold(folder, study + "}\n", str(k))), process(*peer)) for k in range(3)]
    ours, theirs = (min(side) for side in zip(*turns, strict=True))
    checked = study + "validate = table.held\n}\n" + table_block("held", name)
    results = json.loads(run(*cold(folder, checked, "checked")))["results"]
    our_score = results["fit.f"][name]["validate"]["q2"]
    their_score = boost(file)[0].score(held[:, :INPUTS], held[:, INPUTS])
    printed = json.loads(theirs.output)
    gap = np.abs(np.array([*results["indices.i"][name]["total"].values()]) - printed["total"]).max()
    verdict = "" if our_score >= their_score - 0.01 else " (MISSED)"
    note = f"held-out R² {our_score:.3f} and {their_score:.3f}{verdict}; totals within {gap:.3f}; "
    note += f"{printed['seconds'] / ours.seconds:.2f} without Python's start"
    work = f"Global indices, {count:,} {name} rows"
    return Line(work, "scikit-learn", ours.seconds, theirs.seconds, 1, note), ours.peak_bytes


def rows() -> Iterator[Line]:
    peaks = {}
    for count in (1_000, 10_000, 200_000):
        for function in (smooth, rough):
            with TemporaryDirectory() as folder:
                line, peaks[count] = compare(Path(folder), count, function)
                yield line
    work = "Peak memory, 200,000 rough rows"
    yield Line(work, "10,000 rows", peaks[200_000], peaks[10_000], 20, ceiling=True, unit="MB")


def whole_study(earlier: Path, name: str) -> Iterator[Line]:
    """A block for each of two outputs of 7,500 rows, beside an earlier binary."""
    study = table_block("runs", "smooth", "rough")
    for output in ("smooth", "rough"):
        study += f'extremum "{output}" {{\nfrom = table.runs\noutput = "{output}"\n}}\n'
    seconds, peaks = [], []
    with TemporaryDirectory() as folder:
        write(Path(folder, "runs.csv"), 7500, smooth, rough)
        for binary in (ROOT / "bin/tailwise", earlier):
            before = sum(os.times()[2:4])
            peaks.append(process(binary, *cold(Path(folder), study, binary.name)[1:]).peak_bytes)
            seconds.append(sum(os.times()[2:4]) - before)
    work = "Two `extremum` blocks, 7,500 rows: "
    yield Line(work + "processor time", name, seconds[0], seconds[1], 1 / 3, ceiling=True)
    yield Line(work + "peak memory", name, peaks[0], peaks[1], 1 / 3, ceiling=True, unit="MB")


if __name__ == "__main__":
    start = time.perf_counter()
    totals = boost(Path(sys.argv[1]))[1].tolist()
    print(json.dumps({"total": totals, "seconds": time.perf_counter() - start}))

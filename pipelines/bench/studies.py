"""The rows that time whole commands, from start to exit."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from measure import CORES, ROOT, Line, Process, agree, best, figure, process, run

HERE = Path(__file__).resolve().parent
BOREHOLE = ROOT / "pipelines/borehole.hcl"
CHAINS = HERE / "chains.hcl"
ABOUT_TEN = 12
FLAT = 1.5


def tailwise(study: Path, folder: str, *flags: str) -> list[str | Path]:
    return [ROOT / "bin/tailwise", "run", study, "--store", Path(folder, "store.db"), *flags]


def cold(study: Path, repeats: int, *flags: str) -> Process:
    tries = []
    for _ in range(repeats):
        with TemporaryDirectory() as folder:
            tries.append(process(*tailwise(study, folder, *flags)))
    return min(tries)


def warm(command: list[str | Path], stages: int) -> float:
    """The time of a rerun, once it is seen to find that many stages in the cache."""
    run(*command)
    statuses = [stage["status"] for stage in json.loads(run(*command, "--json"))["stages"]]
    if statuses != ["cached"] * stages:
        raise SystemExit(f"A rerun should find {stages} cached stages, but found {statuses}.")
    return best(lambda: run(*command), 7)[0]


def borehole() -> Iterator[Line]:
    script = sys.executable, "-B", HERE / "borehole.py"
    # Taking turns, so that a busy spell of the machine slows both.
    turns = [(cold(BOREHOLE, 1, "--json"), process(*script)) for _ in range(7)]
    ours, tries = min(turn[0] for turn in turns), [turn[1] for turn in turns]
    theirs, compute = min(tries), min(json.loads(t.output)["seconds"] for t in tries)
    results, found, expected = json.loads(ours.output)["results"], [], []
    for name, result in json.loads(theirs.output)["results"].items():
        indices = results[f"indices.{name}"]["flow"]
        found += [*indices["first"].values(), *indices["total"].values()]
        expected += result["indices"]
    # Each side draws its own points, so they agree only to within sampling error.
    note = f"indices {agree(np.array(found), np.array(expected), 0.03, scale=1)}"
    work = "`borehole.hcl`, cold"
    yield Line(work, "NumPy, whole process", ours.seconds, theirs.seconds, 3, note)
    yield Line(work, "NumPy, less start-up", ours.seconds, compute, 3)
    yield Line(f"{work}: peak memory", "NumPy", ours.peak_bytes, theirs.peak_bytes, 1, unit="MB")


def rerun() -> Iterator[Line]:
    with TemporaryDirectory() as folder:
        ours = warm(tailwise(CHAINS, folder), 200)
        snakemake = ["snakemake", "-s", str(HERE / "Snakefile"), "-d", folder, "-c", str(CORES)]
        run(*snakemake)
        made = {file: file.stat().st_mtime_ns for file in Path(folder).glob("indices/*")}
        theirs, _ = best(lambda: run(*snakemake), 3)
        if len(made) != 50 or any(file.stat().st_mtime_ns != made[file] for file in made):
            raise SystemExit("Snakemake's rerun should have found nothing to do.")
    start_up, _ = best(lambda: run("snakemake", "--version"), 3)
    note = f"{figure(start_up * 1e3)} ms of it is start-up"
    yield Line("Rerun, 200 stages", "Snakemake", ours, theirs, 10, note)


def pool_study(folder: str, points: int) -> Path:
    """Writes borehole.hcl with another size of pool."""
    before, after = BOREHOLE.read_text().split("n = 100000")
    study = Path(folder, f"pool{points}.hcl")
    study.write_text(f"{before}n = {points}{after}")
    return study


def artifacts() -> Iterator[Line]:
    with TemporaryDirectory() as folder:
        small = warm(tailwise(pool_study(folder, 30_000), folder), 18)
    with TemporaryDirectory() as folder:
        large = warm(tailwise(pool_study(folder, 3_000_000), folder), 18)
    yield Line("Rerun, pool of 3,000,000", "pool of 30,000", large, small, FLAT, ceiling=True)


def pool() -> Iterator[Line]:
    points, work = 3_000_000, "Cold to the tails, pool of 3,000,000"
    with TemporaryDirectory() as folder:
        small, large = (
            cold(pool_study(folder, n), 3, "--target", "kde.tail") for n in (points // 10, points)
        )
    yield Line(work, "pool of 300,000", large.seconds, small.seconds, ABOUT_TEN, ceiling=True)
    peak, data = large.peak_bytes, points * 9 * 8
    yield Line(f"{work}: peak memory", "its nine columns", peak, data, 2, ceiling=True, unit="MB")


def stages() -> Iterator[Line]:
    flags = {4 * chains: ("--var", f"chains={chains}") for chains in (50, 500)}
    small, large = (cold(CHAINS, 2, *f).seconds for f in flags.values())
    yield Line("Cold, 2,000 stages", "200 stages", large, small, ABOUT_TEN, ceiling=True)
    with TemporaryDirectory() as one, TemporaryDirectory() as other:
        small = warm(tailwise(CHAINS, one, *flags[200]), 200)
        large = warm(tailwise(CHAINS, other, *flags[2000]), 2000)
    yield Line("Rerun, 2,000 stages", "200 stages", large, small, ABOUT_TEN, ceiling=True)


def after_history(runs: int) -> tuple[float, float]:
    """The times of a run with a new seed and of a rerun, after so many with other seeds."""
    with TemporaryDirectory() as folder:
        command, seeds = tailwise(CHAINS, folder, "--var", "chains=5"), iter(range(2, 10**6))

        def reseeded() -> None:
            run(*command, "--seed", str(next(seeds)))

        for _ in range(runs):
            reseeded()
        return best(reseeded, 3)[0], warm(command, 20)


def history() -> Iterator[Line]:
    short, long = after_history(20), after_history(200)
    for work, ours, theirs in zip(("New seed", "Rerun"), long, short, strict=True):
        yield Line(f"{work}, after 200 runs", "after 20", ours, theirs, ABOUT_TEN, ceiling=True)

"""Timing of functions, programs and tailwise's kernels, and the table's lines."""

import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np
from chaos import Array
from threadpoolctl import threadpool_limits  # type: ignore[import]

T = TypeVar("T")

ROOT = Path(__file__).resolve().parents[2]
CORES = len(os.sched_getaffinity(0))
SETTLE = 0.15  # seconds for OpenBLAS's idle threads to stop spinning


@dataclass
class Line:
    """A comparison. Its ratio is theirs/ours, or ours/theirs where the target is a ceiling."""

    work: str
    peer: str
    ours: float
    theirs: float
    target: float | None
    note: str = ""
    ceiling: bool = False
    unit: str = "ms"

    def __str__(self) -> str:
        ratio = self.ours / self.theirs if self.ceiling else self.theirs / self.ours
        target = verdict = ""
        if self.target is not None:
            target = f"{'≤' if self.ceiling else '≥'} {self.target:g}"
            met = ratio <= self.target if self.ceiling else ratio >= self.target
            verdict = "met" if met else "MISSED"
        scale = {"ms": 1e3, "MB": 1e-6}[self.unit]
        sides = [f"{figure(v * scale)} {self.unit}" for v in (self.ours, self.theirs)]
        cells = [self.work, sides[0], self.peer, sides[1], figure(ratio), target, verdict]
        return "| " + " | ".join([*cells, self.note]) + " |"


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def agree(ours: Array, theirs: Array, tolerance: float, scale: float | None = None) -> str:
    """Stops the run unless the answers agree, as a share of scale or else of the largest."""
    gap = np.abs(ours - theirs).max() / (scale or np.abs(theirs).max())
    if not gap <= tolerance:
        raise SystemExit(f"The answers differ by {gap:.2g}, where {tolerance:g} is allowed.")
    return f"agree to {gap:.1g}"


def best(work: Callable[[], T], repeats: int) -> tuple[float, T]:
    """The shortest time of a few, and the answer."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return min(times), answer


def best_threading(work: Callable[[], T], repeats: int) -> tuple[float, T]:
    """As best, on one thread or on all, since threads slow OpenBLAS on small matrices."""
    with threadpool_limits(1):
        alone, _ = best(work, repeats)
    together, answer = best(work, repeats)
    return min(alone, together), answer


def run(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise SystemExit(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


@dataclass(order=True)
class Process:
    seconds: float
    peak_bytes: float
    output: str


def process(*command: str | Path) -> Process:
    """Measures through GNU time, as a direct child would inherit this program's peak memory."""
    with tempfile.NamedTemporaryFile("r") as peak:
        seconds, output = best(lambda: run("time", "-f", "%M", "-o", peak.name, *command), 1)
        return Process(seconds, 1024 * float(peak.read()), output)


def kernel(name: str, repeats: int, **arrays: Array) -> tuple[float, Array]:
    """The best time and the answer of a benchmark in stages/kernels_peer_test.go."""
    with tempfile.TemporaryDirectory() as folder:
        for file, array in arrays.items():
            array.astype("<f8").tofile(Path(folder, file))
        time.sleep(SETTLE)
        flags = ["-test.run=^$", f"-test.bench=Peer{name}$", f"-test.benchtime={repeats}x"]
        run("env", f"TAILWISE_BENCH_DATA={folder}", ROOT / "bin/stages.test", *flags)
        seconds, answer = (np.fromfile(Path(folder, f), "<f8") for f in ("seconds", "answer"))
        return float(seconds[0]), answer

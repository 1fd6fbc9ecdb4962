"""The row that times the static binary of a release beside an ordinary build."""

import json
import resource
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from extremum import FLOW
from measure import ROOT, Line, run

TURNS = 7


def processor_seconds() -> float:
    """Of all children so far. Other work on the machine moves it less than the clock."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def cold_flow(binary: str) -> tuple[float, str]:
    """The processor time of flow.hcl on a new store, and its results."""
    with TemporaryDirectory() as folder:
        start = processor_seconds()
        output = run(ROOT / binary, "run", FLOW, "--store", Path(folder, "store.db"), "--json")
        return processor_seconds() - start, json.dumps(json.loads(output)["results"])


def rows() -> Iterator[Line]:
    static = f"bin/release/linux-{run('go', 'env', 'GOHOSTARCH').strip()}/tailwise"
    run("make", "-C", ROOT, static)
    # Taking turns, so that a busy spell of the machine slows both.
    turns = [(cold_flow(static), cold_flow("bin/tailwise")) for _ in range(TURNS)]
    if len({results for turn in turns for _, results in turn}) != 1:
        raise SystemExit("The static build gives other results.")
    ours, theirs = (min(turn[side][0] for turn in turns) for side in (0, 1))
    work, note = "`flow.hcl`, cold, static build", "processor time; the same results"
    yield Line(work, "`make build`", ours, theirs, 1.1, note, ceiling=True)

"""The rows that time whole `extremum` studies, each on a new store."""

import json
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from measure import ROOT, Line, Process, agree, process, run
from studies import ABOUT_TEN, cold

# The last commit whose extremum fitted a polynomial alone.
RELEASE = "74a5ecb"
FLOW = ROOT / "pipelines/flow.hcl"
FUNCTIONS = ROOT / "pipelines/testdata/functions"
ROUGH = "resonance"
LIMITS = ("rp14", "rp54", "rp107", "fatigue")
TURNS = 3


def release() -> Path:
    """Builds the release from git, unless it is in bin already."""
    binary = ROOT / f"bin/tailwise-{RELEASE}"
    if not binary.exists():
        with TemporaryDirectory() as folder:
            archive = Path(folder, "source.tar")
            run("git", "-C", ROOT, "archive", "-o", archive, RELEASE)
            run("tar", "-xf", archive, "-C", folder)
            run("env", "CGO_ENABLED=1", "go", "build", "-C", folder, "-o", binary, "./cmd/tailwise")
    return binary


def released_flow() -> Process:
    with TemporaryDirectory() as folder:
        return process(release(), "run", FLOW, "--store", Path(folder, "store.db"), "--json")


def rough(budget: int) -> Process:
    block = f'extremum "flow" {{\n  model  = model.f\n  budget = {budget}\n}}\n'
    with TemporaryDirectory() as folder:
        study = Path(folder, "study.hcl")
        study.write_text((FUNCTIONS / f"{ROUGH}.hcl").read_text() + block)
        return cold(study, 1, "--json")


def against_truth(study: Process, function: str) -> str:
    """Stops the run if a total is wrong, as the time of a wrong answer means nothing."""
    truth = json.loads((FUNCTIONS / "truth.json").read_text())[function]
    results, pairs = json.loads(study.output)["results"], []
    for region, figures in truth.items():
        (found,) = results[f"indices.flow.{region}"].values()
        pairs += [(found["total"][name], f["value"]) for name, f in figures["total"].items()]
    ours, theirs = np.array(pairs).T
    return f"totals and truth {agree(ours, theirs, 0.05, scale=1)}"


def against_release() -> Iterator[Line]:
    # Taking turns, so that a busy spell of the machine slows all.
    turns = [(released_flow(), cold(FLOW, 1, "--json"), rough(400)) for _ in range(TURNS)]
    before, flow, peaked = (min(tries) for tries in zip(*turns, strict=True))
    peer, work = f"`flow.hcl` at {RELEASE}", f"`{ROUGH}`, 400 runs"
    note = against_truth(flow, "borehole")
    yield Line("`flow.hcl`, cold", peer, flow.seconds, before.seconds, 1.5, note, ceiling=True)
    note = against_truth(peaked, ROUGH)
    yield Line(f"{work}, cold", peer, peaked.seconds, before.seconds, 4, note, ceiling=True)
    peak = max(turn[2].peak_bytes for turn in turns)
    yield Line(f"{work}: peak memory", "the limit", peak, 500e6, 1, ceiling=True, unit="MB")


def budget() -> Iterator[Line]:
    small, large = min(rough(400) for _ in range(TURNS)), rough(4000)
    work, note = f"`{ROUGH}`, 4,000 runs, cold", against_truth(large, ROUGH)
    yield Line(work, "400 runs", large.seconds, small.seconds, ABOUT_TEN, note, ceiling=True)


def limit_study(problem: dict[str, Any]) -> Process:
    laws = enumerate(problem["inputs"], start=1)
    text = "".join(f'input "x{j}" {{ distribution = {law} }}\n' for j, law in laws)
    text += f'model "m" {{\n  output "y" {{ value = {problem["margin"]} }}\n}}\n'
    text += 'extremum "e" {\n  model  = model.m\n  budget = 150\n  below  = 0\n}\n'
    with TemporaryDirectory() as folder:
        study = Path(folder, "study.hcl")
        study.write_text(text)
        return cold(study, 1, "--json")


def limits() -> Iterator[Line]:
    flow, peak = cold(FLOW, TURNS, "--json"), 0.0
    for problem in json.loads((FUNCTIONS.parent / "limits.json").read_text()):
        if problem["name"] not in LIMITS:
            continue
        study, truth = min(limit_study(problem) for _ in range(2)), problem["probability"]
        found = json.loads(study.output)["results"]["statistics.e.global"]["y"]["probability"]
        note = agree(np.array([found["below"]]), np.array([truth]), 0.1, scale=truth)
        work = f"`{problem['name']}`, {len(problem['inputs'])} inputs, {truth:.0e}, cold"
        yield Line(work, "`flow.hcl`", study.seconds, flow.seconds, 4, note, ceiling=True)
        peak = max(peak, study.peak_bytes)
    yield Line("Those limits: peak memory", "the limit", peak, 500e6, 1, ceiling=True, unit="MB")

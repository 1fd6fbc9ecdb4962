"""Times tailwise beside its peers, and prints Markdown. Run it by `make bench [ROWS="..."]`."""

import os
import platform
import sys
from pathlib import Path

import extremum
import kernels
import networks
import static
import studies
import tables
from measure import CORES, run
from threadpoolctl import threadpool_info  # type: ignore[import]

ROWS = {
    "borehole": studies.borehole,
    "product": kernels.product,
    "lstsq": kernels.lstsq,
    "lars": kernels.lars,
    "evaluate": kernels.evaluate,
    "skewness": kernels.skewness,
    "varpro": kernels.projection,
    "networks": networks.rows,
    "extremum": extremum.against_release,
    "budget": extremum.budget,
    "limits": extremum.limits,
    "static": static.rows,
    "tables": tables.rows,
    "table-study": lambda: tables.whole_study(extremum.release(), extremum.RELEASE),
    "rerun": studies.rerun,
    "artifacts": studies.artifacts,
    "pool": studies.pool,
    "stages": studies.stages,
    "history": studies.history,
}

# OpenBLAS's kernels for each instruction set, the widest first.
PROPER_KERNELS = {
    "avx512vl": ["SkylakeX", "Cooperlake", "SapphireRapids"],
    "avx2": ["Haswell", "Zen"],
}


def cpu_info(field: str) -> str:
    lines = (line.partition(":") for line in Path("/proc/cpuinfo").read_text().splitlines())
    return next((value.strip() for name, _, value in lines if name.strip() == field), "")


def proper_openblas() -> str:
    """Describes NumPy's OpenBLAS, after starting afresh on a better kernel if there is one."""
    blas = next((lib for lib in threadpool_info() if lib["internal_api"] == "openblas"), None)
    if blas is None:
        raise SystemExit("NumPy is not using OpenBLAS. Install libopenblas0-pthread.")
    flags, kernel = cpu_info("flags").split(), blas["architecture"]
    proper = next((names for flag, names in PROPER_KERNELS.items() if flag in flags), [kernel])
    if kernel not in proper:
        if os.environ.get("OPENBLAS_CORETYPE") == proper[0]:
            raise SystemExit(f"OpenBLAS runs its {kernel} kernel, and refuses {proper[0]}.")
        os.environ["OPENBLAS_CORETYPE"] = proper[0]
        os.execv(sys.executable, sys.orig_argv)
    return f"OpenBLAS {blas['version']} ({kernel} kernel, {blas['num_threads']} threads)"


def main(names: list[str]) -> None:
    if unknown := [name for name in names if name not in ROWS]:
        raise SystemExit(f"There is no row {unknown[0]!r}. Choose from: {' '.join(ROWS)}.")
    blas = proper_openblas()
    peers = [f"{p} {sys.modules[p.lower()].__version__}" for p in ("NumPy", "SciPy", "OpenTURNS")]
    tools = [run("go", "env", "GOVERSION").strip(), blas, *peers]
    print(f"{cpu_info('model name') or platform.machine()}, {CORES} cores; {', '.join(tools)}.\n")
    print("| Work | tailwise | Beside | Which takes | Ratio | Target | Verdict | Notes |")
    print("| --- | ---: | --- | ---: | ---: | --- | --- | --- |")
    for name in names or ROWS:
        for line in ROWS[name]():
            print(line, flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])

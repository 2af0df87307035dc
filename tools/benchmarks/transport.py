"""The cost and the accuracy of curves at a tolerance. Prints the tables of docs/performance.md and docs/validation.md.

Usage: python3 tools/benchmarks/transport.py [cost] [area] [coverage]
The real maps are those of KLUFT_VALIDATION_DATA.
"""
import os
import pathlib
import sys
import tempfile

import numpy as np

from runs import INPUTS, PROGRAMS, Run, kluft, measure
from solver import CONVERGED_WALL, best_of_three, row

TIGHT_ROCK = """
[domain]
min = [0.0, 0.0]
max = [10.0, 10.0]
[matrix]
permeability = 1e-15
porosity = 0.05
diffusion = 1e-10
[fractures]
aperture = 1e-4
[boundary]
left = { pressure = 1e4 }
right = { pressure = 0.0 }
"""


def on_map(name: str, overrides: dict[str, object]) -> Run:
    traces = pathlib.Path(os.environ["KLUFT_VALIDATION_DATA"]).resolve() / "windows" / f"{name}.csv"
    with tempfile.NamedTemporaryFile("w", suffix=".toml") as case:
        case.write(TIGHT_ROCK)
        case.flush()
        return kluft("run", case.name, {"network.traces": traces, **overrides})


def cost() -> None:
    """CPU time in units of the yardstick Y."""
    gmsh = measure([PROGRAMS / "kluft-bench-yardstick", INPUTS / "wall.csv", 6, 2, 0.01]).cpu
    print(f"Y = {gmsh:.3g} s")
    row("run", "vertices", "CPU s", "Y", "MB", "curve's error", *(f"{name} %" for name in CONVERGED_WALL))
    coarse: dict[str, object] = {"mesh.size": "", "mesh.tolerance": 0.05, "transport.scheme": "automatic"}
    walls: dict[str, dict[str, object]] = {
        "wall, for the discharge alone": {"mesh.size": 0.11, "mesh.tolerance": 0.07, "transport.scheme": "reduced",
                                          "transport.estimate_error": "false"},
        "wall, tolerance 0.05": coarse, "wall, by default": {**coarse, "mesh.tolerance": 0.01},
        "wall, particles, 0.03": {"mesh.tolerance": 0.03, "transport.scheme": "particles"}}
    runs = {"KB11 with diffusion": best_of_three(lambda: on_map("kb11", {})),
            "sfg": best_of_three(lambda: kluft("run", "sfg.toml", {"realizations": 1, "mesh.tolerance": 0.01})),
            **{name: best_of_three(lambda: kluft("run", "wall.toml", keys)) for name, keys in walls.items()}}
    for name, run in runs.items():
        errors = [f"{100 * (run.mean(metric) / exact - 1):+.2f}" if name in walls else ""
                  for metric, exact in CONVERGED_WALL.items()]
        row(name, round(run.mean("vertices")), run.cpu, run.cpu / gmsh, round(run.megabytes),
            run.json["sections"].popitem()[1]["breakthrough_error"]["mean"] or "", *errors)


def area() -> None:
    """The demo's rock at ten times the area, under the same gradient. Ten small networks make up that much rock."""
    row("area, m2", "runs", "vertices", "CPU s", "MB", "curve's error")
    means = []
    for width, seeds in (20, 10), (20 * 10 ** 0.5, 2):
        runs = [kluft("run", "demo.toml", {"realizations": 1, "seed": seed + 1, "network.box.max": [width, width / 2],
                                           "boundary.left.pressure": 1000 * width}) for seed in range(seeds)]
        costs = [[run.mean("vertices"), run.cpu, run.megabytes, run.mean("breakthrough_error")] for run in runs]
        means.append(np.mean(costs, axis=0))
        row(round(width * width / 2), seeds, *means[-1])
        row("the first alone", 1, *costs[0])
    print("vertices grew {:.1f}-fold, time {:.1f}-fold and memory {:.1f}-fold".format(*means[1] / means[0]))


def coverage() -> None:
    """The stated error of 16 quarters of real maps and 14 random networks, against a tolerance of 0.003."""
    def solve(number: int, tolerance: float) -> Run:
        keys: dict[str, object] = {"mesh.tolerance": tolerance}
        if number >= 16:
            keys.update({"realizations": 1, "seed": number, "network.box.max": [10, 5],
                         "matrix.permeability": 10.0 ** (-13 - number % 3)})
            return kluft("run", "demo.toml", keys)
        x, y = 5 * (number % 2), 5 * (number // 2 % 2)
        keys.update({"domain.min": [x, y], "domain.max": [x + 5, y + 5]})
        return on_map(("kb11", "apodi", "souter", "geta")[number // 4], keys)

    row("network", "vertices", "stated", "true", "ratio", "the reference's", "warnings")
    ratios = []
    for number in range(30):
        run, reference = solve(number, 0.01), solve(number, 0.003)
        exact = np.interp(run.values("/time"), reference.values("/time"), reference.values("/cumulative")[0])
        true = np.abs(run.values("/cumulative")[0] - exact).max()
        ratios.append(run.mean("breakthrough_error") / true)
        row(number, round(run.mean("vertices")), run.mean("breakthrough_error"), true, ratios[-1],
            reference.mean("breakthrough_error"), len(run.json["warnings"]))
    print(f"covered {sum(ratio >= 1 for ratio in ratios)} of 30; stated / true: median {np.median(ratios):.2f}")


if __name__ == "__main__":
    BENCHMARKS = {each.__name__: each for each in (cost, area, coverage)}
    if not set(sys.argv[1:]) <= set(BENCHMARKS):
        raise SystemExit(__doc__)
    for chosen in sys.argv[1:] or ["cost"]:
        BENCHMARKS[chosen]()

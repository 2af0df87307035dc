"""The cost and accuracy of meshing, flow and transport. Prints the tables of docs/performance.md.

Usage: python3 tools/benchmarks/solver.py [wall] [growth] [maps] [ensemble] [coverage] [multilevel] [distributed]
                                          [shared_flow]
"""
import sys
from typing import Callable

import numpy as np

from runs import INPUTS, PROGRAMS, Run, kluft, measure

CONVERGED_WALL = {"discharge": 7.648e-8, "t05": 1.205e7, "t50": 1.997e7, "t95": 3.068e7}
STAGES = ("mesh", "refine", "flow", "transport")
# The diffusion and the pressure gradient of sfg.toml, and a curve as long in pore volumes as the wall's own.
SFG_DIFFUSION = {"matrix.diffusion": 1e-9, "fractures.diffusion": 1e-9, "matrix.dispersivity.longitudinal": 1e-9,
                 "matrix.dispersivity.transverse": 1e-9, "boundary.left.pressure": 1e5 * 6 / 4.2,
                 "transport.end_time": 8e7 * 1000 / (1e5 * 6 / 4.2)}


def row(*cells: object) -> None:
    texts = [f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells]
    print("| " + " | ".join(texts) + " |", flush=True)


def best_of_three(once: Callable[[], Run]) -> Run:
    return min((once() for _ in range(3)), key=lambda run: run.cpu)


def stage(run: Run, name: str) -> float:
    return float(run.values(f"/{name}").sum())


def wall() -> None:
    """Each stage's time, and the error against CPU time."""
    gmsh = best_of_three(lambda: measure([PROGRAMS / "kluft-bench-yardstick", INPUTS / "wall.csv", 6, 2, 0.01]))
    print(f"Gmsh alone at 0.01 m: {gmsh.json['vertices']:.0f} vertices, {gmsh.cpu:.3g} s")
    row("run", "vertices", *STAGES, "CPU s", "of Gmsh", "MB", *(f"{name} %" for name in CONVERGED_WALL))
    cases: dict[str, dict[str, object]] = {f"upwind, {size} m": {"mesh.size": size} for size in (0.05, 0.02, 0.01)}
    cases["upwind, 0.01 m, diffusion"] = {"mesh.size": 0.01, **SFG_DIFFUSION}
    for scheme in ("high-resolution", "particles"):
        for tolerance in (0.03, 0.01):
            cases[f"{scheme}, tolerance {tolerance}"] = {"transport.scheme": scheme, "mesh.tolerance": tolerance}
    for name, overrides in cases.items():
        run = best_of_three(lambda: kluft("run", "wall.toml", overrides))
        errors = [f"{100 * (run.mean(metric) / exact - 1):+.2f}" if "diffusion" not in name else ""
                  for metric, exact in CONVERGED_WALL.items()]
        row(name, round(run.mean("vertices")), *(f"{stage(run, name):.2f}" for name in STAGES), run.cpu,
            run.cpu / gmsh.cpu, round(run.megabytes), *errors)


def growth() -> None:
    """Time and memory at ten times the vertices."""
    row("scheme", "vertices", "CPU s", "MB", "vertices x", "time x", "memory x")
    for scheme in ("upwind", "high-resolution", "particles"):
        before = None
        for size in (0.02, 0.006):
            run = kluft("run", "wall.toml", {"mesh.size": size, "transport.scheme": scheme})
            cost = np.array([run.mean("vertices"), run.cpu, run.megabytes])
            row(scheme, round(cost[0]), run.cpu, round(run.megabytes), *(cost / before if before is not None else []))
            before = cost


def maps() -> None:
    """Meshing time against the size of the map, at a fixed density of traces."""
    row("side, m", "traces, m", "vertices", "mesh s", "µs a vertex")
    for side in (30, 100, 200):
        run = kluft("run", "demo.toml", {"realizations": 1, "network.box.max": [side, side], "mesh.size": 1,
                                         "mesh.tolerance": 1, "transport.scheme": "none"})
        row(side, round(run.mean("trace_length")), round(run.mean("vertices")), stage(run, "mesh"),
            1e6 * stage(run, "mesh") / run.mean("vertices"))


def ensemble() -> None:
    """A long ensemble's memory, and two ranks against one."""
    row("realizations", "ranks", "failed", "elapsed s", "MB", "discharge", "trace length")
    for count, ranks in ((64, 1), (64, 2), (500, 2)):
        run = kluft("run", "sfg.toml", {"realizations": count}, ranks)
        row(count, ranks, run.json["realizations"]["failed"], run.elapsed, round(run.megabytes), run.mean("discharge"),
            run.mean("trace_length"))


def coverage() -> None:
    """The error estimate of `converge` on random walls, against meshes adapted to a guaranteed 0.1 %."""
    exact = kluft("run", "sfg.toml", {"realizations": 30, "transport.scheme": "none", "mesh.tolerance": 1e-3}, 2)
    ratios, misses = [], []
    for realization, discharge in enumerate(exact.values("wall/discharge")):
        run = kluft("converge", "sfg.toml", {"transport.scheme": "none"}, only=realization)
        study = run.json["sections"]["wall"]["discharge"]
        ratios.append(study["error"] / abs(study["levels"][-1] - discharge))
        misses.append(abs(study["extrapolated"] / discharge - 1))
    print(f"covered {sum(ratio >= 1 for ratio in ratios)} of {len(ratios)}; estimate / error: median "
          f"{np.median(ratios):.2f}, {min(ratios):.2f} to {max(ratios):.2f}; "
          f"extrapolation off by {max(misses):.2%} at most")


def multilevel() -> None:
    """The cost of an equal standard error in the mean at 0.01 m."""
    options = {"mesh.size": 0.01, "transport.scheme": "upwind", "transport.end_time": 6e5, "transport.steps": 300}
    plain = kluft("run", "sfg.toml", {**options, "realizations": 40, "seed": 2}, 2)
    levels = kluft("run", "sfg.toml", {**options, "realizations": 192, "multilevel.every": [16, 32]}, 2)
    row("metric", "plain", "error", "multilevel", "error", "cost ratio")
    for metric in ("discharge", "t50"):
        a, b = (run.json["sections"]["wall"][metric] for run in (plain, levels))
        gain = plain.cpu * a["standard_error"] ** 2 / (levels.cpu * b["standard_error"] ** 2)
        row(metric, f"{a['mean']:.4g}", a["standard_error"], f"{b['mean']:.4g}", b["standard_error"], gain)
    print(f"CPU: {plain.cpu:.0f} s and {levels.cpu:.0f} s")


def distributed() -> None:
    """One section of two million vertices, on one rank and on two."""
    runs = [kluft("run", "wall.toml", {"mesh.size": 0.0026, "solver.ranks": ranks}, ranks) for ranks in (1, 2)]
    row("ranks", "vertices", *STAGES, "MB a rank")
    for ranks, run in enumerate(runs, 1):
        row(ranks, round(run.mean("vertices")), *(stage(run, name) for name in STAGES), round(run.megabytes))
    one, two = (stage(run, "flow") + stage(run, "transport") for run in runs)
    first, second = (run.values("main/breakthrough") for run in runs)
    differences = [abs(runs[1].mean(metric) / runs[0].mean(metric) - 1) for metric in (*CONVERGED_WALL, "mean_arrival")]
    print(f"speed-up {one / two:.2f}; metrics differ by {max(differences):.1e}, "
          f"the curve by {np.abs(first - second).max() / first.max():.1e} of its peak")


def shared_flow() -> None:
    """The flow alone through two million vertices, on one rank and on two. Elapsed times need two idle cores."""
    options = {"mesh.size": 0.0026, "transport.scheme": "none"}
    one, two = (best_of_three(lambda: kluft("run", "wall.toml", {**options, "solver.ranks": ranks}, ranks))
                for ranks in (1, 2))
    row("ranks", "vertices", "flow, elapsed s", "CPU s of rank 0", "MB a rank")
    for ranks, run in enumerate((one, two), 1):
        row(ranks, round(run.mean("vertices")), stage(run, "flow"), stage(run, "total"), round(run.megabytes))
    print(f"speed-up {stage(one, 'flow') / stage(two, 'flow'):.2f} by elapsed time and "
          f"{stage(one, 'total') / stage(two, 'total'):.2f} by CPU time, in {two.megabytes / one.megabytes:.0%} of the "
          f"memory; the discharges differ by {abs(two.mean('discharge') / one.mean('discharge') - 1):.1e}")


if __name__ == "__main__":
    BENCHMARKS = {each.__name__: each
                  for each in (wall, growth, maps, ensemble, coverage, multilevel, distributed, shared_flow)}
    if not set(sys.argv[1:]) <= set(BENCHMARKS):
        raise SystemExit(__doc__)
    for chosen in sys.argv[1:] or ["wall"]:
        BENCHMARKS[chosen]()

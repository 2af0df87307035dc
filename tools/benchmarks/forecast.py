#!/usr/bin/python3
"""Learns a case from each 10 m × 10 m map, and sets its ensemble beside the map's own flow and transport."""
import argparse
import pathlib
import tempfile
from typing import Any

import h5py
import numpy as np
from runs import PROGRAMS, measure

DOMAIN = "[domain]\nmin = [0, 0]\nmax = [10, 10]\n"
# Tight rock: a fracture conducts as much as 83 m of matrix.
ROCK = """
[matrix]
permeability = 1e-15
porosity = 0.05
[fractures]
aperture = 1e-4
[mesh]
size = 0.3
tolerance = 0.08
snap = 0.01
"""
FLOWS = {"x": "[boundary]\nleft = { pressure = 1e5 }\nright = { pressure = 0 }\n",
         "y": "[boundary]\nbottom = { pressure = 1e5 }\ntop = { pressure = 0 }\n"}
PARTICLES = '[transport]\nscheme = "particles"\nparticles = 2000\n'
NO_TRANSPORT = '[transport]\nscheme = "none"\n'


def kluft(*words: object) -> Any:
    return measure([PROGRAMS / "kluft", *words, "--json", "--quiet", "--force"]).json


def solve(case: pathlib.Path, text: str, realizations: int, metrics: list[str]) -> Any:
    """By metric and realization."""
    case.write_text(text)
    kluft("run", case, "--set", f"realizations={realizations}", "--output", case.with_suffix(".h5"))
    with h5py.File(case.with_suffix(".h5")) as result:
        return np.array([result["sections/main"][metric][()] for metric in metrics])


def topology(traces: pathlib.Path, area: pathlib.Path) -> Any:
    found = kluft("analyze", traces, "--area", area, "--snap", 0.01)
    return np.array([*(found["nodes"][kind] for kind in "xyi"), found["p21"]])


def compare(path: pathlib.Path, folder: pathlib.Path, options: argparse.Namespace) -> list[Any]:
    """Prints a map's rows, and returns the logarithms of median ÷ truth for each direction."""
    area, learnt, case = folder / "area.csv", folder / "learnt.toml", folder / f"{path.stem}.toml"
    area.write_text("x,y\n0,0\n10,0\n10,10\n0,10\n")
    kluft("analyze", path, "--area", area, "--case", learnt)
    network = learnt.read_text().split("[anneal]")[0] if options.random else learnt.read_text()
    metrics = ["discharge", "t05", "t50"] if options.transport else ["discharge"]
    errors = []
    for direction, boundary in FLOWS.items():
        rock = ROCK + boundary + (PARTICLES if options.transport else NO_TRANSPORT)
        truth = solve(case, f"[network]\ntraces = '{path.resolve()}'\n" + DOMAIN + rock, 1, metrics)
        ratios = solve(case, network + rock, options.realizations, metrics) / truth
        low, median, high = np.nanquantile(ratios, [0.05, 0.5, 0.95], axis=1)
        cells = (f"{name} {m:.2f} ({a:.2f} to {b:.2f})" for name, m, a, b in zip(metrics, median, low, high))
        print(f"{path.stem} along {direction}: true discharge {truth[0, 0]:.3g};", ", ".join(cells), flush=True)
        errors.append(np.log(median))

    counts = []
    for realization in range(min(options.realizations, options.counted)):
        traces = folder / f"{path.stem}-{realization}.csv"
        kluft("export", case.with_suffix(".h5"), "--realization", realization, "--format", "porepy", "--output", traces)
        counts.append(topology(traces, area))
    for name, mean, true in zip(["X", "Y", "I", "P21"], np.mean(counts, axis=0), topology(path, area)):
        print(f"  {name} {mean:.4g} for {true:.4g}", end="")
    print()
    return errors


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("maps", nargs="+", type=pathlib.Path)
    parser.add_argument("--realizations", type=int, default=32)
    parser.add_argument("--counted", type=int, default=4, help="the realizations whose nodes are counted")
    parser.add_argument("--transport", action="store_true", help="also compare t05 and t50")
    parser.add_argument("--random", action="store_true", help="use the sets without annealing")
    parser.add_argument("--keep", type=pathlib.Path, help="a folder for the cases and the counted networks")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or pathlib.Path(scratch)
        folder.mkdir(exist_ok=True)
        errors = np.abs([error for path in options.maps for error in compare(path, folder, options)])
    print("typical factor", np.exp(errors.mean(axis=0)).round(2), "worst", np.exp(errors.max(axis=0)).round(2))


if __name__ == "__main__":
    main()

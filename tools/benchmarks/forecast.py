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
snap = 0.01
"""
FLOWS = {"x": "[boundary]\nleft = { pressure = 1e5 }\nright = { pressure = 0 }\n",
         "y": "[boundary]\nbottom = { pressure = 1e5 }\ntop = { pressure = 0 }\n"}
PARTICLES = '[transport]\nscheme = "particles"\n'
NO_TRANSPORT = '[transport]\nscheme = "none"\n'


def kluft(*words: object) -> Any:
    return measure([PROGRAMS / "kluft", *words, "--json", "--quiet", "--force"]).json


def solve(traces: pathlib.Path, rock: str, metrics: list[str], folder: pathlib.Path) -> list[float]:
    case = folder / "mapped.toml"
    case.write_text(f"[network]\ntraces = '{traces.resolve()}'\n" + DOMAIN + rock)
    section = kluft("run", case, "--output", folder / "mapped.h5")["sections"]["main"]
    return [section[metric]["mean"] or np.nan for metric in metrics]


def topology(traces: pathlib.Path, area: pathlib.Path) -> list[float]:
    found = kluft("analyze", traces, "--area", area, "--snap", 0.01)
    return [*(found["nodes"][kind] for kind in "xyi"), found["p21"]]


def generate(path: pathlib.Path, area: pathlib.Path, options: argparse.Namespace) -> list[pathlib.Path]:
    """The networks that `kluft run` would make of the learnt case, as files, so that both flows share the annealing."""
    case, result = area.with_name(f"{path.stem}.toml"), area.with_name(f"{path.stem}.h5")
    kluft("analyze", path, "--area", area, "--case", case)
    if options.random:
        case.write_text(case.read_text().split("[anneal]")[0])
    kluft("generate", case, "--set", f"realizations={options.realizations}", "--output", result)
    files = [area.with_name(f"{path.stem}-{number}.csv") for number in range(options.realizations)]
    with h5py.File(result) as stored:
        network = stored["network"]
        for file, start, count in zip(files, network["points_start"], network["points_count"]):
            ends = network["points"][start:start + count].reshape(-1, 4)
            np.savetxt(file, ends, delimiter=",", header="x0,y0,x1,y1", comments="")
    return files


def compare(path: pathlib.Path, folder: pathlib.Path, options: argparse.Namespace) -> list[Any]:
    """Prints a map's rows, and returns the logarithms of median ÷ truth for each direction."""
    area = folder / "area.csv"
    area.write_text("x,y\n0,0\n10,0\n10,10\n0,10\n")
    networks = generate(path, area, options)
    metrics = ["discharge", "t05", "t50"] if options.transport else ["discharge"]
    errors = []
    for direction, boundary in FLOWS.items():
        rock = ROCK + boundary + (PARTICLES if options.transport else NO_TRANSPORT)
        truth = solve(path, rock, metrics, folder)
        ratios = np.array([solve(network, rock, metrics, folder) for network in networks]) / truth
        low, median, high = np.nanquantile(ratios, [0.05, 0.5, 0.95], axis=0)
        cells = (f"{name} {m:.2f} ({a:.2f} to {b:.2f})" for name, m, a, b in zip(metrics, median, low, high))
        print(f"{path.stem} along {direction}: true discharge {truth[0]:.3g};", ", ".join(cells), flush=True)
        errors.append(np.log(median))

    means = np.mean([topology(network, area) for network in networks], axis=0)
    counts = zip(["X", "Y", "I", "P21"], means, topology(path, area))
    print(*(f"  {name} {mean:.4g} for {true:.4g}" for name, mean, true in counts), flush=True)
    return errors


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("maps", nargs="+", type=pathlib.Path)
    parser.add_argument("--realizations", type=int, default=32)
    parser.add_argument("--transport", action="store_true", help="also compare t05 and t50")
    parser.add_argument("--random", action="store_true", help="use the sets without annealing")
    parser.add_argument("--keep", type=pathlib.Path, help="a folder for the cases and the networks")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or pathlib.Path(scratch)
        folder.mkdir(exist_ok=True)
        errors = np.abs([error for path in options.maps for error in compare(path, folder, options)])
    print("typical factor", np.exp(errors.mean(axis=0)).round(2), "worst", np.exp(errors.max(axis=0)).round(2))


if __name__ == "__main__":
    main()

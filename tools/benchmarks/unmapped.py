#!/usr/bin/python3
"""Scores forecasts of unmapped rock on the public maps, by `kluft validate` with its defaults."""
import argparse
import os
import pathlib
import sys
import tempfile
from typing import Any

import numpy as np
from runs import PROGRAMS
from scipy.spatial import ConvexHull

sys.path.insert(0, str(PROGRAMS.parent / "share/kluft/python"))
import kluft  # noqa: E402

# The traces, and the mapped outline where one is published.
MAPS = {
    "kb11": ("fractopo_kb11/KB11_traces.geojson", "fractopo_kb11/KB11_area.geojson"),
    "getaberget": ("fractopo_getaberget/Getaberget_20m_1_traces.gpkg",
                   "fractopo_getaberget/Getaberget_20m_1_1_area.gpkg"),
    "apodi": ("apodi_geodfn/Apodi.txt", None),
    "souter": ("fracpaq/Souter_All.txt", None),
    "algeroyna": ("porepy_outcrops/Algeroyna_1to10.csv", None),
    "lilstock": ("fracture_graphs/SW3.shp", None),
}
AREA = 1200  # m², about that of KB11
ROCK = {"matrix": {"permeability": 1e-15}, "fractures": {"aperture": 1e-4}, "mesh": {"size": 0.5, "tolerance": 0.08},
        "boundary": {"left": {"pressure": 1e5}, "right": {"pressure": 0}}, "transport": {"scheme": "none"}}


def mapped(data: pathlib.Path, traces: str, outline: str | None) -> dict[str, Any]:
    """A map without an outline gets the convex hull of its traces, and is scaled to one area."""
    network = {"traces": str(data / traces)}
    if outline:
        return {"network": network, "domain": {"file": str(data / outline)}}
    hull = ConvexHull(np.vstack(list(kluft.generate({"network": network}))))
    scale = float(np.sqrt(AREA / hull.volume))
    return {"network": network | {"scale": scale}, "domain": {"polygon": (scale * hull.points[hull.vertices]).tolist()}}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("maps", nargs="*", metavar="MAP", help=f"among {', '.join(MAPS)}; by default all")
    parser.add_argument("--keep", type=pathlib.Path, help="a folder for the results")
    options = parser.parse_args()
    data = pathlib.Path(os.environ["KLUFT_VALIDATION_DATA"]).resolve()
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.maps or MAPS:
            output = (options.keep or pathlib.Path(scratch)) / f"{name}.h5"
            result = kluft.run(mapped(data, *MAPS[name]) | ROCK, command="validate", output=output)
            for kind in "random", "annealed":
                score = result.group(f"validate/scores/{kind}/discharge").number
                held = f"{score('coverage') * score('windows'):.0f} of {score('windows'):.0f}"
                print(f"| {name} | {kind} | {score('bias'):.2f} | {score('typical_factor'):.2f} | {held} "
                      f"| {score('width_ratio'):.2f} |", flush=True)


if __name__ == "__main__":
    main()

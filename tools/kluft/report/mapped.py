"""The map that an annealed study was fitted to, beside its realizations."""
from __future__ import annotations

import pathlib

import h5py
import numpy as np

from ..result import Array, Group, InputError, Result, load
from .case import Case
from .drawing import BLUE, WIDTH, panels, plain, segments
from .maps import edges_of, map_axes, shapes, trace_width
from .page import Page
from .recompute import Unavailable, made_by

MOST_BESIDE = 3
TARGETS = ["X nodes", "Y nodes", "I nodes", "trace length (m)"]


def _traces(analysis: Result) -> list[Array]:
    if "maps/1/traces" not in analysis:
        raise Unavailable(f"{analysis.path} is a result of `kluft {analysis.kind}`, and holds no map")
    return shapes(analysis.group("maps/1/traces"))


def read_map(program: str, path: pathlib.Path) -> list[Array]:
    """The traces in a map file, or in a result of `kluft analyze`."""
    if not path.is_file():
        raise Unavailable(f"there is no file {path}")
    try:
        if h5py.is_hdf5(path):
            with load(path) as analysis:
                return _traces(analysis)
        with made_by(program, ["analyze", str(path.resolve())]) as (analysis, _):
            return _traces(analysis)
    except InputError as error:
        raise Unavailable(str(error)) from error


class Map:
    """The file of --map, or else that of the case's `anneal.map`. `inputs` is --inputs."""

    def __init__(self, result: Result, case: Case, program: str, given: str | None, inputs: str | None):
        self.traces: list[Array] = []
        self.name = self.missing = ""
        if given and case.get("anneal") is None:
            raise InputError(f"--map: {result.path} was not annealed to a map")
        if named := given or case.get("anneal.map"):
            folder = pathlib.Path(inputs) if inputs else pathlib.Path(result.text("provenance/case_path")).parent
            path = pathlib.Path(given) if given else folder / named
            self.name = path.name
            try:
                self.traces = read_map(program, path)
            except Unavailable as reason:
                if given:
                    raise InputError(f"--map: {reason}") from reason
                self.missing = str(reason)


def _targets(page: Page, patterns: Group) -> None:
    if "target/nodes" in patterns and "target/p21" in patterns:
        def row(stage: str) -> list[float]:
            return [*np.nanmean(patterns[stage + "/nodes"], axis=0), np.nanmean(patterns[stage + "/p21"].sum(axis=1))]

        page.table(["", *TARGETS], [["aimed at", *row("target")], ["reached", *row("achieved")]],
                   "Means over the realizations. X nodes are crossings, Y nodes abutments, and I nodes free tips")


def say_if_missing(page: Page, mapped: Map) -> None:
    if not mapped.traces:
        why = f": {mapped.missing}" * bool(mapped.missing)
        page.alert(f"The map that these networks were annealed to is not at hand{why}. `kluft report --map FILE` draws "
                   "it beside them.")


def report(page: Page, result: Result, mapped: Map, section: Group, networks: dict[str, Array]) -> None:
    """`networks` holds the pairs of points of some realizations, by their titles."""
    if mapped.traces:
        drawn = {"the map: " + plain(mapped.name): edges_of(mapped.traces)} | networks
        own, *others = (ends.reshape(-1, 2) for ends in drawn.values())
        domain = np.vstack(others or [own])
        if "geometry/outline" in section:
            domain = section["geometry/outline"].reshape(-1, 2)
        # A wall has coordinates of its own, and a case's domain may lie elsewhere than its map.
        is_same_ground = np.all((own.min(axis=0) <= domain.mean(axis=0)) & (domain.mean(axis=0) <= own.max(axis=0)))
        width, height = np.ptp(domain, axis=0)
        columns = 2 if len(drawn) == 4 and width > 1.5 * height else len(drawn)
        figure, axes = panels(len(drawn), columns, 0.7 + float(np.clip((WIDTH - 1) / columns * height / width, 1, 3.4)))
        for index, (panel, (title, ends)) in enumerate(zip(axes, drawn.items())):
            segments(panel, ends, color=BLUE if index else "black", linewidth=0.8 * trace_width(len(mapped.traces)))
            map_axes(panel, domain if index or is_same_ground else own)
            panel.set_title(title)
            if is_same_ground:
                panel.label_outer()
        page.figure(f"{section.name}-map", figure, "The map beside annealed realizations. They are meant to share its "
                    "statistics, not its traces." if networks else "The map whose statistics the realizations share.")
    if f"annealing/patterns/{section.name}" in result:
        _targets(page, result.group(f"annealing/patterns/{section.name}"))

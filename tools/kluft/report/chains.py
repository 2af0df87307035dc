"""The chains of `kluft infer`: their course, their mixing, and where they ended."""
from __future__ import annotations

import h5py

from ..result import Group, Result
from . import annealing
from .drawing import colour, histogram, panels, plain, scale_for, segments
from .maps import edges_of, map_axes, shapes
from .page import Page, Stage
from .parameters import MOST_PANELS, headlines, key_label, places
from .places import draw_places

MOST_CHAINS = 6


def _traces(page: Page, result: Result, keys: list[str]) -> None:
    samples = result.group("samples")
    shown = [("log-likelihood", "fit/log_likelihood"),
             *((key_label(page, key, samples.units("parameters/" + key)), "parameters/" + key) for key in keys),
             *((plain(before) + page.units.label(place, name), f"{place.node.name}/{name}")
               for before, place in places(samples, "sections") for name in headlines(place))][:MOST_PANELS]
    figure, axes = panels(len(shown), height=2.2)
    for panel, (title, path) in zip(axes, shown):
        for chain in samples[path][result.completed()[:MOST_CHAINS]]:
            panel.plot(chain / page.units.of(samples, path).size, linewidth=0.7)
        panel.set(xlabel="sample", ylabel=title, yscale=scale_for(samples[path]))
    page.figure("chains", figure, f"The samples of up to {MOST_CHAINS} chains, each in its colour. Chains that mix "
                "cover the same range, and cross each other often.")


def _mixing(page: Page, mixing: Group) -> None:
    rows: list[list[str | float]] = []

    def add(path: str, item: h5py.HLObject) -> None:
        if isinstance(item, h5py.Group) and "r_hat" in item:
            rows.append([path.split("/", 1)[1], mixing.number(path + "/r_hat"),
                         round(mixing.number(path + "/effective_size"))])

    mixing.node.visititems(add)
    page.table(["quantity", "R-hat", "effective size"], rows, "R-hat should be under 1.1")


def _networks(page: Page, result: Result, section: Group) -> None:
    rows = result.completed()[:MOST_CHAINS]
    figure, axes = panels(len(rows), columns=4 if len(rows) == 4 else 3, height=3)
    for index, (panel, row) in enumerate(zip(axes, rows)):
        segments(panel, edges_of(shapes(section.group("traces"), row)), color=colour(index), linewidth=1)
        outline = section["geometry/outline"].reshape(-1, 2, 2)
        segments(panel, outline, color="black", linewidth=0.6)
        map_axes(panel, outline.reshape(-1, 2))
        draw_places(panel, section)
        panel.set_title(f"chain {result['realization'][row]:.0f}")
    page.figure(f"{section.name}-last-networks", figure, f"The last sample of each chain, in section {section.name}.")


def report(page: Page, result: Result) -> None:
    keys = list(result.node.get("samples/parameters", []))
    page.heading("Parameters and networks")
    if keys:
        figure, axes = panels(len(keys), height=2.2)
        for panel, key in zip(axes, keys):
            path = "samples/parameters/" + key
            histogram(panel, result[path].ravel() / page.units.of(result, path).size,
                      key_label(page, key, result.units(path)), "samples")
        page.figure("parameters", figure, "The parameters, given the data.")
    for section in result.groups("sections"):
        if "traces/points" in section and "geometry/outline" in section:
            _networks(page, result, section)
    page.heading("Chains", Stage.DIAGNOSTICS)
    _traces(page, result, keys)
    if "mixing" in result:
        _mixing(page, result.group("mixing"))
    rows = result.completed()
    page.heading("Tempering", Stage.OPTIMISER)
    annealing.histories(page, result.group("annealing/history"), rows, int(result["realization"][rows[0]]))

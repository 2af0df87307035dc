"""Tables of a result's metrics."""
from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from ..result import Group
from .drawing import finite
from .flowing import Flowing
from .page import Page
from .quantities import error_text, format_cell, in_words

ARRIVALS = {"t05": "t05, when 5 % has arrived", "t50": "t50, when half has arrived",
            "t95": "t95, when 95 % has arrived"}
FIRST = [*ARRIVALS, "peak_arrival", "peak_flux", "peak_concentration", "mean_arrival", "arrival_std", "recovered_mass",
         "discharge", "effective_permeability", "permeability_xx", "permeability_xy", "permeability_yy"]
LABELS = ARRIVALS | {"xf": "Xf, intersections per fracture", "arrival_std": "standard deviation of arrivals"}


def is_diagnostic(name: str) -> bool:
    return name.endswith("_error") or name == "vertices"


def metrics(page: Page, group: Group, caption: str = "", names: Iterable[str] | None = None) -> None:
    """The stored statistics of a group's metrics, or of those with these `names`."""
    found = {name: finite(values) for name, values in group.metrics().items()}
    names = [name for name in (found if names is None else names) if len(found[name])]
    units = {name: page.units.of(group, name) for name in names}
    if all(len(found[name]) == 1 for name in names):
        page.table(["metric", "value"],
                   ([page.units.label(group, name), found[name][0] / units[name].size] for name in names), caption)
        return

    def row(name: str) -> list[str | float]:
        stored = group.group("statistics/" + name)
        values = [stored.number("mean"), stored.number("standard_error"), stored.number("variance") ** 0.5,
                  stored.number("min"), *stored["quantiles"][::2], stored.number("max")]
        return [page.units.label(group, name), stored.number("count"), *(value / units[name].size for value in values)]

    page.table(["metric", "n", "mean", "standard error", "std", "min", "5 %", "median", "95 %", "max"],
               map(row, names), caption)


def results(page: Page, flowing: Flowing, caption: str, outlet: Group | None = None) -> None:
    """A section's or an outlet's results over the flowing networks, the chief ones first."""
    group = outlet or flowing.section
    names = [name for name in group.metrics() if not is_diagnostic(name) and len(finite(flowing.values(name, group)))]
    names.sort(key=lambda name: FIRST.index(name) if name in FIRST else len(FIRST))
    has_errors = any(len(finite(flowing.values(name + "_error", group))) for name in names)

    def row(name: str) -> list[str | float]:
        unit, known = page.units.of(group, name), finite(flowing.values(name, group))
        low, _, median, _, high = flowing.quantiles(name, group)
        cells: list[str | float] = ["later" if math.isinf(value) else value / unit.size
                                    for value in (median, low, high)]
        if flowing.leaves_out and "levels" not in flowing.section:
            mean, error = known.mean(), known.std(ddof=1) / math.sqrt(len(known))
        else:  # these know of multilevel corrections and even draws
            mean, error = (group.number(f"statistics/{name}/{part}") for part in ("mean", "standard_error"))
        cells = [*cells, mean / unit.size, error / unit.size, len(known)] if len(flowing) > 1 else cells[:1]
        errors = finite(flowing.values(name + "_error", group))
        stated = [error_text(float(np.median(errors))) if len(errors) else ""] * has_errors
        return [unit.label(LABELS.get(name, in_words(name))), *cells, *stated]

    rows = [row(name) for name in names]
    columns = ["median", "5 %", "95 %", "mean", "standard error", "n"] if len(flowing) > 1 else ["value"]
    if flowing.completed > 1:
        caption += f", over the {flowing.described}"
    if any("later" in cells for cells in rows):
        caption += ". Later means after the curves end; a mean is of the n times that are known"
    page.table(["", *columns, *["numerical error"] * has_errors], rows, caption)


def scalars(page: Page, group: Group) -> None:
    """A group's single numbers, each with its confidence interval if it has one."""
    def row(name: str) -> list[str | float]:
        size = page.units.of(group, name).size
        ends = [format_cell(group.number(name + end) / size) for end in ("_low", "_high") if name + end in group]
        return [page.units.label(group, name), group.number(name) / size, " to ".join(ends)]

    rows = [row(name) for name, item in group.node.items()
            if getattr(item, "shape", None) == () and item.dtype.kind == "f" and not name.endswith(("_low", "_high"))]
    page.table(["quantity", "value", "confidence interval" if any(row[2] for row in rows) else ""], rows)

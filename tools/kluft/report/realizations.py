"""The fastest, the median and the slowest realization of a section: their flow, pressure and plumes."""
from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..result import Group, Result
from . import plume, volume
from .drawing import WIDTH, panels
from .fields import draw_flow, draw_pressure, pressure_scale
from .flowing import Flowing
from .page import Page
from .places import draw_places
from .recompute import Fields, Recomputer

MOST_SNAPSHOTS = 4


def choose(flowing: Flowing) -> dict[str, int]:
    """The rows of the fastest, median and slowest of the flowing realizations."""
    # Those whose t50 lies beyond the curve come last, by how much has arrived.
    order = np.lexsort((-flowing.values("discharge"), -flowing.values("recovered_mass"), flowing.values("t50")))
    ranked = flowing.rows[order].tolist()
    if len(ranked) < 3 or not flowing.any_flows:
        return dict(zip(["fastest", "slowest"] if ranked[1:] and flowing.any_flows else ["median"], ranked))
    return {"fastest": ranked[0], "median": ranked[len(ranked) // 2], "slowest": ranked[-1]}


def _map_panels(fields: Fields, rows: int, columns: int, margin: float = 0.55) -> tuple[Figure, list[Axes]]:
    """`margin` is the inches of a row that are not map."""
    width, height = np.ptp(fields.tables["points"], axis=0)
    page_width = min(WIDTH, 3 + 3.75 * columns)
    return panels(rows * columns, columns, width=page_width,
                  height=margin + float(np.clip((page_width - 1.6) / columns * height / width, 0.9, 3.2)))


class Realizations:
    """Starts to fetch the fields at once, and waits for them only when they are needed."""

    def __init__(self, page: Page, result: Result, flowing: Flowing, recomputer: Recomputer):
        self.page, self.result, self.flowing, self.section = page, result, flowing, flowing.section
        self.chosen = choose(flowing)
        self.typical = self.chosen.get("median", next(iter(self.chosen.values())))
        has_plume = flowing.has_curves and not volume.is_volume(self.section)
        self.times = plume.choose_times(result, self.section, self.typical, page.units.time) if has_plume else []
        rows = list(dict.fromkeys([self.typical, *self.chosen.values()]))
        self._pending = recomputer.start(result, self.section, rows, self.times)
        self._fields: dict[int, Fields] | None = None

    @property
    def fields(self) -> dict[int, Fields]:
        """By row, from the fastest to the slowest."""
        if self._fields is None:
            found = self._pending.wait()
            self._fields = {row: found[row] for row in self.chosen.values() if row in found}
        return self._fields

    def name(self, row: int) -> str:
        return f"realization {self.result['realization'][row]:.0f}"

    def title(self, row: int) -> str:
        rank = next(rank for rank, chosen in self.chosen.items() if chosen == row)
        return f"{rank}: " * (len(self.chosen) > 1) + self.name(row)

    def report(self) -> None:
        page, shown = self.page, self.fields
        if self._pending.missing:
            what = ("Plumes" if self._pending.stored else "The fields of further realizations" if shown
                    else "Traces, pressure and plume")
            page.warn(f"{what} of section {self.section.name} are not shown: {self._pending.missing}.")
        for warning in self._pending.warnings:
            page.warn(f"On computing a realization again: {warning}")
        if shown and volume.is_volume(self.section):
            page.figure("volume-realizations", volume.fields_figure(list(map(self.title, shown)), list(shown.values()),
                                                                    self.section["geometry/box"]),
                        "The fastest parts of the fractures, which together carry 90 % of the water, seen from the "
                        "south with the east to the right. The colours are the flow and the pressure.")
        elif shown:
            # Each plume is drawn once: the middle one beside the other realizations', and the rest on their own.
            typical = shown.get(self.typical, next(iter(shown.values())))
            snapshots = list(range(len(typical.times)))
            shared = None
            have_same_times = all(np.array_equal(each.times, typical.times) for each in shown.values())
            if len(shown) > 1 and snapshots and have_same_times:
                middle = self.times[len(self.times) // 2] if self.times else 0
                shared = snapshots.pop(int(np.argmin(np.abs(typical.times - middle))))
            if snapshots:
                self._plumes(typical, snapshots[::1 + (len(snapshots) - 1) // MOST_SNAPSHOTS])
            self._side_by_side(shared)
        self._table()

    def _plumes(self, fields: Fields, snapshots: list[int]) -> None:
        columns = 2 if len(snapshots) == 4 else len(snapshots)
        figure, axes = _map_panels(fields, len(snapshots) // columns, columns, margin=1.25)
        is_close = False
        for panel, snapshot in zip(axes, snapshots):
            scale = plume.plume_scale([(fields, snapshot)])
            plume.draw_plume(panel, fields, snapshot, scale)
            is_close |= plume.close_in(panel, fields, snapshot, scale)
            draw_places(panel, self.section, named=False, over_plume=True)
            panel.set_title(f"after {self.page.units.time.text(fields.times[snapshot])}")
            plume.draw_scale(figure, scale, ax=panel, location="bottom", shrink=0.8, aspect=35, pad=0.05)
        row = next(row for row, other in self.fields.items() if other is fields)
        self.page.figure(f"{self.section.name}-plume", figure, f"The plume in {self.name(row)}"
                         + ", the median one" * (row == self.chosen.get("median") and len(self.chosen) > 1) + "."
                         + " Each time has its own scale." * (len(snapshots) > 1)
                         + " A small plume is shown from nearby." * is_close)

    def _side_by_side(self, snapshot: int | None) -> None:
        """A column for each realization. One alone has its flow beside its pressure."""
        shown = list(self.fields.values())
        count, rows = len(shown), 2 + (snapshot is not None)
        figure, axes = _map_panels(shown[0], *((rows, count) if count > 1 else (1, rows)))
        pressure = pressure_scale(shown)
        for column, (row, fields) in enumerate(self.fields.items()):
            draw_flow(axes[column], fields)
            draw_pressure(axes[count + column], fields, pressure)
            axes[column].set_title(self.title(row))
        figure.colorbar(pressure, ax=axes[count:2 * count], label="pressure (Pa)", aspect=12, pad=0.02)
        caption = "The traces, wider where more of a realization's water flows, and the pressure."
        if snapshot is not None:
            scale = plume.plume_scale([(fields, snapshot) for fields in shown])
            for panel, fields in zip(axes[2 * count:], shown):
                plume.draw_plume(panel, fields, snapshot, scale)
            plume.draw_scale(figure, scale, ax=axes[2 * count:], aspect=12, pad=0.02)
            caption += f" Bottom: the plume after {self.page.units.time.text(shown[0].times[snapshot])}."
        for index, panel in enumerate(axes):
            draw_places(panel, self.section, named=False, over_plume=index >= 2 * count)
            panel.label_outer()
        self.page.figure(f"{self.section.name}-realizations", figure, caption)

    def _table(self) -> None:
        section: Group = self.section
        units = {name: self.page.units.of(section, name) for name in ("t50", "recovered_mass", "discharge")
                 if name in section}
        if len(self.chosen) > 1:
            self.page.table([f"ranked by {next(iter(units))}",
                             *(self.page.units.label(section, name) for name in units)],
                            ([self.title(row), *(section[name][row] / unit.size for name, unit in units.items())]
                             for row in self.chosen.values()))

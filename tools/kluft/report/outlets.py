"""What arrives at each side, stretch, well and observation point."""
from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from ..result import Group
from . import tables
from .drawing import BLUE, HALF_WIDTH, finite, panels, plain, quantile_band
from .flowing import Flowing
from .page import Page
from .places import MOST_NAMED, is_side
from .quantities import Units, in_words
from .time_axes import curve_axes, curve_unit

MOST_DRAWN = 12
NEGLIGIBLE = 1e-6  # of the solute that leaves; less is rounding
COLUMNS = ["discharge", "head", "pressure", "recovered_mass", "t05", "t50", "t95", "peak_concentration", "connected"]


def place_name(outlet: Group) -> str:
    """For a sentence."""
    return f"the {outlet.name} side" if is_side(outlet) else outlet.name


def by_share(flowing: Flowing) -> list[tuple[Group, float]]:
    """The outlets by which solute leaves, with their shares of it over all realizations, from the largest."""
    masses = [(outlet, float(np.nansum(flowing.values("recovered_mass", outlet))))
              for outlet in flowing.section.groups("outlets") if "breakthrough" in outlet]
    total = sum(mass for _, mass in masses)
    return sorted(((outlet, mass / total) for outlet, mass in masses if mass > NEGLIGIBLE * total > 0),
                  key=lambda shared: -shared[1])


def _draw_curve(axes: Axes, units: Units, flowing: Flowing, outlet: Group, name: str) -> None:
    time, quantiles, mean = flowing.section["time"], flowing.quantiles(name, outlet), flowing.mean(name, outlet)
    size = curve_unit(units, name).size
    curve_axes(axes, units, [(time, quantiles[2]), (time, quantiles[4]), (time, mean)], name)
    quantile_band(axes, time / units.time.size, quantiles / size, color=BLUE)
    if len(flowing) > 1:
        axes.plot(time / units.time.size, mean / size, ":", color="black", linewidth=1)
    axes.set(ylim=(0, None), title=plain(outlet.name))


def _figure(page: Page, flowing: Flowing, name: str, shown: list[Group], curves: list[str], caption: str) -> None:
    if not shown:
        return
    if shown[MOST_DRAWN:]:
        caption += f" Of the {len(shown)} that solute reaches, the {MOST_DRAWN} that get most are drawn."
    cells = [(outlet, curve) for outlet in shown[:MOST_DRAWN] for curve in curves]
    figure, axes = panels(len(cells), 2 if len(curves) == 2 else 3, 2.6, width=HALF_WIDTH if len(cells) == 1 else None)
    for panel, (outlet, curve) in zip(axes, cells):
        _draw_curve(panel, page.units, flowing, outlet, curve)
    if len(flowing) > 1:
        caption += f" The median of the {flowing.described}, within 5 to 95 %; the mean is dotted."
    page.figure(f"{flowing.section.name}-{name}", figure, caption)


def report_curves(page: Page, flowing: Flowing) -> None:
    def peak(outlet: Group) -> float:
        return float(finite(outlet["statistics/concentration/mean"]).max(initial=0))

    outlets = [outlet for outlet in flowing.section.groups("outlets") if "concentration" in outlet]
    draining = [outlet for outlet, _ in by_share(flowing)]
    if draining[1:]:
        _figure(page, flowing, "outlets", draining, ["concentration", "cumulative"], "What leaves by each outlet.")
    elif draining and "pressure" in draining[0]:  # a well, whose samples give no flux; its mass is the section's own
        _figure(page, flowing, "outlets", draining, ["concentration"], "The concentration in the well's water.")
    observing = sorted((outlet for outlet in outlets if "breakthrough" not in outlet and peak(outlet) > 0),
                       key=lambda outlet: -peak(outlet))
    _figure(page, flowing, "observed", observing, ["concentration"], "What passes the observation wells and points.")
    reached = {outlet.name for outlet in draining + observing}
    if missed := [outlet.name for outlet in outlets if outlet.name not in reached and not is_side(outlet)]:
        page.paragraph(f"No solute arrives at: {', '.join(missed)}.")


def report_medians(page: Page, flowing: Flowing) -> None:
    def median(outlet: Group, name: str) -> float:
        if name == "connected" and name in outlet:
            return outlet.number("statistics/connected/mean")
        return float(flowing.quantiles(name, outlet)[2])

    outlets = flowing.section.groups("outlets")
    units = {name: page.units.of(outlet, name) for name in COLUMNS for outlet in outlets if name in outlet}
    page.table(["outlet", *(unit.label(in_words(name)) for name, unit in units.items())],
               ([outlet.name, *(median(outlet, name) / unit.size for name, unit in units.items())]
                for outlet in outlets),
               (f"Medians of the {flowing.described}, by outlet." if len(flowing) > 1 else "By outlet.")
               + " Discharge counts out of the rock."
               + " Connected is the share of all networks where a well meets a flowing fracture."
               * ("connected" in units))


def report_statistics(page: Page, flowing: Flowing) -> None:
    """The table of each well, point and stretch, if there is any spread to show."""
    outlets = [outlet for outlet in flowing.section.groups("outlets") if not is_side(outlet)]
    for outlet in outlets if len(flowing) > 1 and len(outlets) <= MOST_NAMED else []:
        tables.results(page, flowing, f"At {outlet.name}", outlet)

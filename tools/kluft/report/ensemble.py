"""The figures of `kluft run`."""
from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from ..result import Group, Result
from . import outlets, tables, volume
from .drawing import (BLUE, CURVES, GREEN, GREY, RED, WIDTH, curve_axes, finite, histogram, label, label_of, panels,
                      plain, running_mean, spread, tail_axes, time_unit)
from .fields import draw_plume, fields_figure, plume_scale, plume_time
from .page import Page
from .recompute import Fields, Recomputer, Unavailable

PLOTTED = ["discharge", "effective_permeability", "trace_length", "t05", "t50", "t95", "mean_arrival", "peak_arrival",
           "peak_flux"]
MOST_CURVES = 30


def choose(section: Group) -> tuple[dict[str, int], str]:
    """The rows of the fastest, median and slowest realization, and the metric that ranks them."""
    if "recovered_mass" in section and (rows := np.flatnonzero(np.isfinite(section["recovered_mass"]))).size:
        # Those whose t50 lies beyond the curve come last, by how much has arrived.
        metric, ranked = "t50", rows[np.lexsort((-section["recovered_mass"][rows], section["t50"][rows]))].tolist()
    else:
        values = -section["discharge"]
        metric, ranked = "discharge", np.argsort(values, kind="stable")[:len(finite(values))].tolist()
    if len(ranked) < 3:
        return dict(zip(["fastest", "slowest"] if ranked[1:] else ["median"], ranked)), metric
    return {"fastest": ranked[0], "median": ranked[len(ranked) // 2], "slowest": ranked[-1]}, metric


def draw_curves(axes: Axes, section: Group, chosen: dict[str, int], name: str = "breakthrough",
                tail: bool = False) -> None:
    time, quantiles = section["time"], section[f"statistics/{name}/quantiles"]
    time = time / (tail_axes if tail else curve_axes)(axes, [(time, quantiles[2]), (time, quantiles[4])], CURVES[name])
    rows = np.flatnonzero(np.isfinite(section["discharge"]))
    if len(rows) > 1:
        for row in rows[:MOST_CURVES]:
            axes.plot(time, section.row(name, row), "-", color=GREY, linewidth=0.3, alpha=0.6, zorder=0)
        axes.fill_between(time, quantiles[0], quantiles[4], color=BLUE, alpha=0.17, linewidth=0, label="5 to 95 %")
        axes.fill_between(time, quantiles[1], quantiles[3], color=BLUE, alpha=0.35, linewidth=0, label="25 to 75 %")
        for rank, style, shade in ("fastest", "--", RED), ("slowest", "-.", GREEN):
            if rank in chosen:
                axes.plot(time, section.row(name, chosen[rank]), style, color=shade, linewidth=1, label=rank)
    axes.plot(time, quantiles[2], "-", color=BLUE, linewidth=2, label=f"median of {len(rows)}")
    if "levels" in section:
        axes.plot(time, section[f"statistics/{name}/mean"], ":", color="black", label="multilevel mean")
    if not tail:
        # One sharp curve must not flatten the bands.
        axes.set_ylim(0, min(axes.get_ylim()[1], 2 * finite(quantiles[4]).max(initial=0) or np.inf))
    if len(rows) > 1 and not tail and name == "breakthrough":
        axes.legend(loc="best")


def _breakthrough(page: Page, section: Group, chosen: dict[str, int]) -> None:
    has_cumulative = "cumulative" in section
    figure, axes = panels(2 + has_cumulative, height=3.4)
    draw_curves(axes[0], section, chosen)
    draw_curves(axes[1], section, chosen, tail=True)
    if has_cumulative:
        draw_curves(axes[2], section, chosen, "cumulative")
    page.figure(f"{section.name}-breakthrough", figure,
                f"Breakthrough curves over all outlets, their tails on logarithmic axes"
                f"{', and the mass that has left' * has_cumulative}. Median and bands are taken at each time over "
                f"all realizations; grey lines are the first {MOST_CURVES} at most.")


def _overview(page: Page, section: Group, chosen: dict[str, int], fields: Fields) -> None:
    figure, (plume, curves) = panels(2, height=3.5, width=WIDTH)
    plume.get_gridspec().set_width_ratios([1.25, 1])
    scale = plume_scale([fields])
    draw_plume(plume, fields, scale)
    figure.colorbar(scale, ax=plume, label="concentration (kg/m³)", extend="max", location="bottom", shrink=0.6,
                    aspect=35)
    outlets.draw_places(plume, section)
    plume.set_title(f"Fractures and plume after {plume_time(fields)}, in the median realization")
    draw_curves(curves, section, chosen)
    curves.set_title("Breakthrough curves of the ensemble")
    page.figure(f"{section.name}-overview", figure, "One realization beside all of them.")


def _unit(section: Group, name: str) -> tuple[float, str]:
    """What to divide a metric by, so that times are in a unit that suits them, and its label."""
    if section.units(name) != "s":
        return 1.0, label_of(section, name)
    seconds, unit = time_unit(finite(section[name]).max(initial=0))
    return seconds, label(name, unit)


def _distributions(page: Page, section: Group) -> None:
    found = {name: finite(section[name]) for name in PLOTTED if name in section}
    # The rates of wells or an inflow may fix the discharge.
    names = [name for name, values in found.items() if len(values) > 1 and np.ptp(values) > 1e-9 * abs(values[0])]
    if not names:
        return
    figure, axes = panels(len(names), height=2.2)
    for panel, name in zip(axes, names):
        unit, text = _unit(section, name)
        histogram(panel, section[name] / unit, text)
        mean, error = (section.number(f"statistics/{name}/{part}") / unit for part in ("mean", "standard_error"))
        panel.axvspan(mean - error, mean + error, color=RED, alpha=0.3, linewidth=0)
        panel.axvline(mean, color=RED)
    page.figure(f"{section.name}-distributions", figure,
                "Distributions of the metrics. The line is the mean, shaded to one standard error on either side.")
    names = [name for name in names if name in ("discharge", "t50", "peak_flux")] or names[:1]
    figure, axes = panels(len(names), height=2.6)
    for panel, name in zip(axes, names):
        unit, text = _unit(section, name)
        running_mean(panel, section[name] / unit, text)
    page.figure(f"{section.name}-running-mean", figure,
                "The running mean, within 1.96 standard errors. There are enough realizations when the band is as "
                "narrow as the decision needs.")


def _probes(page: Page, section: Group) -> None:
    probes = section.groups("probes")
    if probes:
        figure, axes = panels(len(probes))
        for panel, probe in zip(axes, probes):
            spread(panel, probe["distance"], probe, "pressure", marker="o" if len(probe["distance"]) < 20 else "")
            panel.set(title=plain(probe.name), xlabel="distance (m)", ylabel="pressure (Pa)")
        page.figure(f"{section.name}-probes", figure, "Pressure along the probes: the median, and 5 to 95 %.")


def _permeability(page: Page, section: Group) -> None:
    if "directional_permeability" in section:
        figure, [axes] = panels(height=3)
        spread(axes, section["azimuth"], section, "directional_permeability")
        axes.set(xlabel="azimuth, clockwise from +y (°)", ylabel="permeability (m²)", xticks=range(0, 181, 30))
        page.figure(f"{section.name}-permeability", figure, "Permeability by direction: the median, and 5 to 95 %.")


def _plume_time(result: Result, section: Group, row: int) -> float:
    """A round time at which most of the solute is still in the rock, and which every section's curves reach."""
    time = 0.4 * float(np.fmin(section["t50"][row], section["time"][-1]))
    seconds, _ = time_unit(time)
    ends = [float(each["time"][-1]) for each in result.groups("sections")]
    return min(float(f"{time / seconds:.2g}") * seconds, *ends)


def report(page: Page, result: Result, section: Group, recomputer: Recomputer) -> None:
    page.heading(f"Section {section.name}")
    tables.repairs(page, section)
    if "levels" in section:
        page.alert("This is a multilevel study. Means and standard errors are corrected by the finer meshes; single "
                   "realizations, quantiles and running means are those of the coarsest.")
    chosen, metric = choose(section)
    rows = list(chosen.values())
    if "t50" in section and (missing := len(result.completed()) - len(finite(section["t50"]))):
        page.alert(f"{missing} realizations have no median arrival time t50: no water passes, or the curve ends too "
                   "soon. The statistics of a metric leave out the realizations that lack it.")
    has_plume = metric == "t50" and not volume.is_volume(section)
    time = _plume_time(result, section, rows[(len(rows) - 1) // 2]) if has_plume else None
    try:
        shown = recomputer.fields(result, section, rows, time)
    except Unavailable as reason:
        shown = []
        page.warn(f"Traces, pressure and plume of section {section.name} are not shown: {reason}.")
    while recomputer.warnings:
        page.warn(f"On computing a realization again: {recomputer.warnings.pop(0)}")
    if len(shown) == 3 and shown[1].time is not None:
        _overview(page, section, chosen, shown[1])
    if "breakthrough" in section:
        _breakthrough(page, section, chosen)
    outlets.report(page, section)
    titles = [f"{name}: " * (len(rows) > 1) + f"realization {result['realization'][row]:.0f}"
              for name, row in chosen.items()]
    if shown and volume.is_volume(section):
        page.figure("volume-realizations", volume.fields_figure(titles, shown, section["geometry/box"]),
                    "The fastest parts of the fractures, which together carry 90 % of the water, seen from the south "
                    "with the east to the right. Top: the flow. Bottom: the pressure.")
    elif shown:
        plume = "" if shown[0].time is None else f" Bottom: the plume after {plume_time(shown[0])}."
        page.figure(f"{section.name}-realizations", fields_figure(titles, shown, section),
                    f"Top: the traces, wider where more water flows. Second row: the pressure.{plume}")
    if len(rows) > 1:
        names = [name for name in ("t50", "recovered_mass", "discharge", "trace_length") if name in section]
        page.table([f"ranked by {metric}", *(label_of(section, name) for name in names)],
                   ([title, *(section[name][row] for name in names)] for title, row in zip(titles, rows)))
    _distributions(page, section)
    _probes(page, section)
    _permeability(page, section)
    tables.metrics(page, section)
    outlets.report_statistics(page, section)

"""Uncertain parameters, their shares of the variance, and sweeps."""
from __future__ import annotations

import h5py
import numpy as np
from matplotlib.axes import Axes

from ..result import Array, Group, Result
from .drawing import GREY, RED, colour, curve_axes, finite, histogram, label, panels, plain, spread
from .page import Page

HEADLINES = ["discharge", "t05", "t50", "peak_flux", "peak_concentration"]
MOST_PANELS = 12
MOST_POINTS = 2000
OTHER_SHARES = {"interactions": "#cccccc", "network": GREY}


def key_label(key: str, units: str) -> str:
    """A key of the case keeps its underscores."""
    return plain(key) + label("", units)


def places(sections: Group, path: str) -> list[tuple[str, Group]]:
    """The groups of the sections under `path` and of their outlets, each with the words that stand before a metric."""
    found = sections.groups(path)
    named = []
    for section in found:
        before = f"{section.name}, " if len(found) > 1 else ""
        named += [(before, section), *((f"{before}{outlet.name}: ", outlet) for outlet in section.groups("outlets"))]
    return named


def headlines(place: Group) -> list[str]:
    """The few metrics of a section or an outlet that get a panel."""
    names = HEADLINES[-1:] if "/outlets/" in place.node.name else HEADLINES[:-1]
    return [name for name in names
            if name in place and (isinstance(place.node[name], h5py.Group) or finite(place[name]).any())]


def scale_for(values: Array) -> str:
    values = finite(values)
    return "log" if len(values) and values.min() > 0 and values.max() > 30 * values.min() else "linear"


def report_draws(page: Page, result: Result) -> None:
    parameters = result.group("parameters")
    values = parameters.metrics()
    page.heading("Uncertain parameters")
    weights = result["posterior/weight"] if "posterior/weight" in result else np.zeros(1)
    figure, axes = panels(len(values), height=2.2)
    for panel, (key, drawn) in zip(axes, values.items()):
        classes = histogram(panel, drawn, key_label(key, parameters.units(key)))
        if weights.any():
            panel.hist(drawn[weights > 0], classes, weights=len(finite(drawn)) * weights[weights > 0], histtype="step",
                       color=RED, linewidth=1.5)
    page.figure("parameters", figure, "The values that were drawn." + " The outline weights them by the observations."
                * bool(weights.any()))


def _share_bars(page: Page, rows: list[tuple[str, Group]], names: list[str]) -> None:
    figure, [axes] = panels(height=1.3 + 0.32 * len(rows), width=9)
    left = np.zeros(len(rows))
    for index, name in enumerate(names):
        shares = np.array([stored.number(name) for _, stored in rows])
        axes.barh(range(len(rows)), shares, left=left, color=OTHER_SHARES.get(name, colour(index)), label=plain(name),
                  hatch="" if name in OTHER_SHARES else ["", "//", ".."][index // 6 % 3], edgecolor="white")
        left += shares
    axes.set_yticks(range(len(rows)), [plain(title) for title, _ in rows])
    axes.set(xlim=(0, 1), xlabel="share of the variance", ylim=(len(rows) - 0.5, -0.5))
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    page.figure("sensitivity", figure, "Each parameter's own share of the variance. Interactions are what parameters "
                "explain only together. The network's share would remain if all parameters were known.")


def _scatters(page: Page, result: Result, rows: list[tuple[str, Group]], keys: list[str]) -> None:
    figure, axes = panels(len(rows), height=2.5)
    for panel, (title, stored) in zip(axes, rows):
        key = max(keys, key=stored.number)
        path = stored.node.name.replace("/sensitivity/", "/sections/", 1)
        x, y = result["parameters/" + key][:MOST_POINTS], result[path][:MOST_POINTS]
        panel.plot(x, y, ".", markersize=2.5, alpha=0.6)
        panel.set(xlabel=key_label(key, result.units("parameters/" + key)), xscale=scale_for(x), yscale=scale_for(y),
                  ylabel=plain(title) + label("", result.units(path)))
    page.figure("sensitivity-scatter", figure, "Each metric against the parameter with the largest share.")


def report_sensitivity(page: Page, result: Result) -> None:
    page.heading("Sensitivity")
    keys = list(result.group("parameters").metrics())
    names = [*keys, *OTHER_SHARES]
    found = places(result, "sensitivity")
    shown = [(before + label(name), place.group(name)) for before, place in found for name in headlines(place)]
    if shown:
        _share_bars(page, shown[:MOST_PANELS], names)
        _scatters(page, result, shown[:MOST_PANELS], keys)
    page.table(["metric", *names],
               ([before + label(stored.name), *("{:.2f} ({:.2f} to {:.2f})".format(
                   *(stored.number(name + end) for end in ("", "_low", "_high"))) for name in names)]
                for before, place in found for stored in place.groups() if "network" in stored),
               "Shares of the variance, with their 95 % intervals")


def sweep_axis(axes: Axes, sweep: Group) -> None:
    axes.set(xlabel=key_label(sweep.text("key"), sweep.units("value")), xscale=scale_for(sweep["value"]))


def report_sweep(page: Page, result: Result) -> None:
    sweep = result.group("sweep")
    values, key = sweep["value"], sweep.text("key")
    order = np.argsort(values)
    page.heading("Sweep")
    page.paragraph(f"Every realization was solved at {len(values)} values of {key}. The rest of this page is at the "
                   f"first, {values[0]:.4g}.")
    shown = [(before, place, name) for before, place in places(sweep, "sections") for name in headlines(place)]
    figure, axes = panels(len(shown[:MOST_PANELS]), columns=2 if len(shown) == 4 else 3, height=2.5)
    for panel, (before, place, name) in zip(axes, shown):
        spread(panel, values[order], place, name, order, marker="o")
        sweep_axis(panel, sweep)
        panel.set(ylabel=plain(before) + label(name, place.units(name)),
                  yscale=scale_for(place[f"statistics/{name}/quantiles"]))
    page.figure("sweep", figure, "The median, and 5 to 95 %, at each value.")
    page.table([label("mean at " + key, sweep.units("value")), *(f"{value:.4g}" for value in values)],
               ([before + label(name, place.units(name)), *place[f"statistics/{name}/mean"]]
                for before, place, name in shown))
    for section in sweep.groups("sections"):
        if "breakthrough" not in section:
            continue
        figure, [curves] = panels(height=3.4, width=8)
        time, means = section["time"], section["statistics/breakthrough/mean"]
        seconds = curve_axes(curves, [(time, mean) for mean in means])
        for index in order:
            curves.plot(time / seconds, means[index], label=f"{values[index]:.4g}")
        curves.legend(title=key_label(key, sweep.units("value")), ncol=1 + len(values) // 12)
        page.figure(f"sweep-{section.name}-breakthrough", figure, f"The mean curve of {section.name} at each value.")

"""Uncertain parameters, and their shares of the variance."""
from __future__ import annotations

import h5py
import numpy as np

from ..result import Group, Result
from .drawing import GREY, RED, colour, finite, histogram, panels, plain, scale_for
from .page import Page, Rank, Stage
from .quantities import PER_CENT, in_words, percent, percent_span

HEADLINES = ["discharge", "t05", "t50", "peak_flux", "peak_concentration"]
MOST_PANELS = 12
MOST_POINTS = 2000
OTHER_SHARES = {"interactions": "#cccccc", "network": GREY}


def key_label(page: Page, key: str, units: str) -> str:
    """A key of the case keeps its underscores."""
    return page.units.unit("", units).label(plain(key))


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


def report_draws(page: Page, result: Result) -> None:
    parameters = result.group("parameters")
    values = parameters.metrics()
    page.heading("Uncertain parameters")
    weights = result["posterior/weight"] if "posterior/weight" in result else np.zeros(1)
    figure, axes = panels(len(values), 2 if len(values) == 4 else 3, height=2.1)
    for panel, (key, drawn) in zip(axes, values.items()):
        drawn = drawn / page.units.of(parameters, key).size
        classes = histogram(panel, drawn, key_label(page, key, parameters.units(key)))
        if weights.any():
            panel.hist(drawn[weights > 0], classes, weights=len(finite(drawn)) * weights[weights > 0], histtype="step",
                       color=RED, linewidth=1.5)
    page.figure("parameters", figure, "The values that were drawn." + " The outline weights them by the observations."
                * bool(weights.any()))


def _share_bars(page: Page, rows: list[tuple[str, Group]], names: list[str]) -> None:
    figure, [axes] = panels(height=1.3 + 0.32 * len(rows), width=9)
    left = np.zeros(len(rows))
    for index, name in enumerate(names):
        shares = np.array([100 * stored.number(name) for _, stored in rows])
        axes.barh(range(len(rows)), shares, left=left, color=OTHER_SHARES.get(name, colour(index)), label=plain(name),
                  hatch="" if name in OTHER_SHARES else ["", "//", ".."][index // 6 % 3], edgecolor="white")
        left += shares
    axes.set_yticks(range(len(rows)), [plain(title) for title, _ in rows])
    axes.set(xlim=(0, 100), xlabel="share of the variance (%)", ylim=(len(rows) - 0.5, -0.5))
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    page.figure("sensitivity", figure, "Each parameter's own share of the variance. Interactions are what parameters "
                "explain only together. The network's share would remain if all parameters were known.")


def _scatters(page: Page, result: Result, rows: list[tuple[str, Group]], keys: list[str]) -> None:
    figure, axes = panels(len(rows), height=2.5)
    for panel, (title, stored) in zip(axes, rows):
        key = max(keys, key=stored.number)
        path = stored.node.name.replace("/sensitivity/", "/sections/", 1)
        x, y = (result[each][:MOST_POINTS] / page.units.of(result, each).size for each in ("parameters/" + key, path))
        panel.plot(x, y, ".", markersize=2.5, alpha=0.6)
        panel.set(xlabel=key_label(page, key, result.units("parameters/" + key)), xscale=scale_for(x),
                  yscale=scale_for(y), ylabel=page.units.of(result, path).label(plain(title)))
    page.figure("sensitivity-scatter", figure, "Each metric against the parameter with the largest share.")


def _state(page: Page, shown: list[tuple[str, Group]], names: list[str]) -> None:
    title, stored = next((each for each in shown if each[1].name == "t05"), shown[0])
    chief = max(names, key=stored.number)
    cause = {"network": "the randomness of the network", "interactions": "parameters acting together"}.get(chief, chief)
    share, low, high = (stored.number(chief + end) for end in ("", "_low", "_high"))
    if np.isfinite(share):
        page.state(f"the largest share of the variance of {title} comes from {cause}: {percent(share)} "
                   f"({percent_span(low, high)})", Rank.QUALIFYING)


def report_sensitivity(page: Page, result: Result) -> None:
    page.heading("Sensitivity")
    keys = list(result.group("parameters").metrics())
    names = [*keys, *OTHER_SHARES]
    found = places(result, "sensitivity")
    shown = [(before + in_words(name), place.group(name)) for before, place in found for name in headlines(place)]
    if shown:
        _state(page, shown, names)
        _share_bars(page, shown[:MOST_PANELS], names)
        _scatters(page, result, shown[:MOST_PANELS], keys)
    page.heading("Shares of the variance", Stage.TABLES)
    page.table(["metric", *names],
               ([before + in_words(stored.name), *("{:.0f} ({:.0f} to {:.0f})".format(
                   *(stored.number(name + end) / PER_CENT.size for end in ("", "_low", "_high"))) for name in names)]
                for before, place in found for stored in place.groups() if "network" in stored),
               "Shares of the variance in per cent, with their 95 % intervals")

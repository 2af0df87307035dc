"""Results along the values of one key."""
from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from ..result import Array, Group, Result
from .answer import whereabouts
from .drawing import panels, plain, quantile_band, scale_for
from .flowing import ARRIVAL_TIMES, late_quantiles
from .page import Page, Rank
from .parameters import MOST_PANELS, headlines, key_label, places
from .quantities import Unit
from .time_axes import curve_axes, curve_unit


def swept_unit(page: Page, sweep: Group) -> Unit:
    return page.units.unit("", sweep.units("value"))


def sweep_axis(axes: Axes, page: Page, sweep: Group) -> None:
    axes.set(xlabel=key_label(page, sweep.text("key"), sweep.units("value")), xscale=scale_for(sweep["value"]))


def _flowing_quantiles(place: Group, name: str) -> Array:
    """By level and value. Arrivals after the curves' end count as late, and dry networks do not count."""
    if name not in ARRIVAL_TIMES:
        return place[f"statistics/{name}/quantiles"]
    flows = np.nan_to_num(place["discharge"]) != 0
    return np.array([late_quantiles(times[rows]) for times, rows in zip(place[name].T, flows.T)]).T


def _state(page: Page, result: Result, sweep: Group, place: Group) -> None:
    name = "t05" if "t05" in place else "discharge"
    values, unit = sweep["value"], page.units.of(place, name)
    ends = [int(np.argmin(values)), int(np.argmax(values))]
    medians = [unit.text(median) if np.isfinite(median) else "no value within the curves"
               for median in _flowing_quantiles(place, name)[2, ends]]
    swept = swept_unit(page, sweep)
    page.state(whereabouts(result, place)
               + f"the sweep of {sweep.text('key')} from {swept.span(*values[ends])} takes the median "
               f"{'time of the first 5 %' if name == 't05' else name} from {medians[0]} to {medians[1]}; the other "
               f"figures here are for {swept.text(values[0])}", Rank.CONDITIONAL)


def _curves(page: Page, sweep: Group, section: Group) -> None:
    values, unit = sweep["value"], swept_unit(page, sweep)
    figure, [axes] = panels(height=3.2, width=8)
    time, means = section["time"], section["statistics/breakthrough/mean"]
    curve_axes(axes, page.units, [(time, mean) for mean in means])
    for index in np.argsort(values):
        axes.plot(time / page.units.time.size, means[index] / curve_unit(page.units, "breakthrough").size,
                  label=unit.number(values[index]))
    axes.legend(title=key_label(page, sweep.text("key"), sweep.units("value")), ncol=1 + len(values) // 12)
    page.figure(f"sweep-{section.name}-breakthrough", figure,
                f"The mean curve of {section.name} at each value. A dry network counts as zero.")


def report(page: Page, result: Result) -> None:
    sweep = result.group("sweep")
    values, key, swept = sweep["value"], sweep.text("key"), swept_unit(page, sweep)
    order = np.argsort(values)
    page.heading("Sweep")
    _state(page, result, sweep, max(sweep.groups("sections"), key=lambda section: section.name == "volume"))
    page.paragraph(f"Every realization was solved at {len(values)} values of {key}. The rest of this page is at the "
                   f"first, {swept.text(values[0])}.")
    shown = [(before, place, name) for before, place in places(sweep, "sections") for name in headlines(place)]
    figure, axes = panels(len(shown[:MOST_PANELS]), columns=2 if len(shown) == 4 else 3, height=2.4)
    for panel, (before, place, name) in zip(axes, shown):
        quantiles = _flowing_quantiles(place, name)[:, order] / page.units.of(place, name).size
        quantile_band(panel, values[order] / swept.size, quantiles, marker="o")
        sweep_axis(panel, page, sweep)
        panel.set(ylabel=plain(before) + page.units.label(place, name), yscale=scale_for(quantiles))
    page.figure("sweep", figure, "The median, and 5 to 95 %, at each value.")
    page.table([swept.label("mean at " + key), *map(swept.number, values)],
               ([before + page.units.label(place, name),
                 *place[f"statistics/{name}/mean"] / page.units.of(place, name).size] for before, place, name in shown))
    for section in sweep.groups("sections"):
        if "breakthrough" in section:
            _curves(page, sweep, section)

"""The figures of `kluft calibrate`."""
from __future__ import annotations

from ..result import Group, Result
from . import tables
from .drawing import BLUE, GREY, RED, estimate, histogram, panels, plain, running_mean, spread
from .page import Page, Stage
from .quantities import PER_CENT, Unit, counted, in_words, percent


def _volumes(page: Page, found: Group) -> None:
    figure, (boxes, running, sizes) = panels(3)
    spread(boxes, found["side"], found, "box_p32", style="o-")
    boxes.set(xlabel="side of the box (m)", ylabel="P32 (1/m)")
    running_mean(running, found["p32"], "running mean of P32 (1/m)")
    histogram(sizes, found["p32"], "P32 (1/m)")
    for line in boxes.axhline, running.axhline, sizes.axvline:
        line(found.number("target"), color=RED, linestyle="--", label="target")
    boxes.legend()
    page.figure("calibration-p32", figure, "P32 in nested boxes (median, and 5 to 95 %), and the true P32: its running "
                "mean within 1.96 standard errors, and its distribution.")
    grid = found["statistics/grid_p32/mean"]
    figure, axes = panels(2, height=3.6)
    for panel, axis, up in zip(axes, (0, 1), "yz"):
        mesh = panel.pcolormesh(found["x"], found[up], grid.take(grid.shape[axis] // 2, axis), shading="nearest",
                                vmin=grid.min(), vmax=grid.max())
        panel.set(xlabel="x (m)", ylabel=f"{up} (m)", aspect="equal")
    figure.colorbar(mesh, ax=axes, label="mean P32 (1/m)")
    page.figure("calibration-grid", figure, "Mean P32 in the cells of a level and an upright plane through the middle.")


def _wells(page: Page, found: Group) -> None:
    page.heading("Synthetic wells")
    names, estimates = found.text("wells/names").splitlines(), found.group("estimates")
    figure, (ratio, given, methods) = panels(3, height=3.2)
    estimate(ratio, found["min_angle"], estimates, "ratio")
    ratio.axhline(1, color=GREY, linewidth=0.8)
    ratio.set(xlabel="minimum angle (°)", ylabel="true ÷ estimated P32")
    for well in estimates.groups("given_p10"):
        given.plot(well["p32"], well["density"], label=plain(names[int(well.name)]))
    given.set(xlabel="P32 given the well's P10 (1/m)", ylabel="probability density (m)")
    if given.lines:
        given.legend()
    profiles = [group for group in estimates.groups() if "quantiles" in group]
    for i, profile in enumerate(profiles):
        low, lower, median, upper, high = profile["quantiles"]
        methods.hlines([i, i], [low, lower], [high, upper], color=BLUE, linewidth=[1, 6])
        methods.plot(median, i, "|", color="black", markersize=12)
    methods.axvline(found.number("target"), color=RED, linestyle="--")
    methods.set(yticks=range(len(profiles)), yticklabels=[in_words(each.name) for each in profiles],
                xlabel="P32 (1/m)")
    page.figure("calibration-wells", figure, "The bias of the wells' estimates with its confidence interval; P32 given "
                "P10; and the 5, 25, 50, 75 and 95 % quantiles of P32 by kind of interval and minimum angle, beside "
                "those of the grid's cells and the target.")
    page.table(["intervals", "error of the median (%)", "median error (%)"],
               ([in_words(each.name), *(each.number(name) / PER_CENT.size
                                        for name in ("error_of_median", "median_error"))]
                for each in profiles))


def _state(page: Page, found: Group) -> None:
    unit, estimates = page.units.of(found, "p32"), found.group("estimates")
    mean, count, target = map(found.number, ("statistics/p32/mean", "statistics/p32/count", "target"))
    page.state(f"the mean P32 of {counted(count, 'realization')} is {unit.text(mean)} in the volume of interest, "
               f"which is {percent(abs(mean / target - 1))} {'above' if mean > target else 'below'} the target of "
               f"{unit.text(target)}")
    page.state(f"an intensity factor of {page.units.estimate(estimates, 'correction_factor')} would meet the target"
               + "; brackets hold 95 % confidence intervals" * (count > 1))
    if "wells" in found:
        least = int(found["min_angle"].argmin())
        ratio = Unit().band(*(estimates["ratio" + end][least] for end in ("", "_low", "_high")))
        page.state(f"the true P32 is {ratio} times what the wells estimate, at a minimum angle of "
                   f"{page.units.of(found, 'min_angle').text(found['min_angle'][least])}")


def report(page: Page, result: Result) -> None:
    found = result.group("calibrate")
    _state(page, found)
    page.heading("Boundary effect")
    _volumes(page, found)
    if "wells" in found:
        _wells(page, found)
    page.heading("Results", Stage.TABLES)
    tables.scalars(page, found.group("estimates"))
    tables.metrics(page, found)

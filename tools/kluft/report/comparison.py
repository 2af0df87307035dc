"""Several ensembles side by side, and against a reference."""
from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ..result import InputError
from ..standardized import Ensemble
from .drawing import colour, panels, plain, quantile_band
from .page import Page, Stage
from .quantities import Unit, Units, format_number, in_words, listed, percent
from .time_axes import curve_axes, curve_unit

METRICS = ["discharge", "peak_flux", "peak_arrival", "mean_arrival"]
MARKERS = "osD^v<>"
MOST_NAMED, MOST_STATED = 3, 6


def choose_metrics(ensembles: list[Ensemble], asked: list[str]) -> list[str]:
    shared = [name for name in ensembles[0].estimates if all(name in other.estimates for other in ensembles)]
    for name in asked:
        if name not in shared:
            raise InputError(f"--metric {name}: the results have only these in common: {', '.join(shared)}")
    if not shared:
        raise InputError("the results have no metric in common")
    return asked or [name for name in METRICS if name in shared] or shared


def _interval(value: float, half_width: float, text: Callable[[float], str]) -> str:
    return text(value) + ("" if math.isnan(half_width) else " ± " + text(half_width).lstrip("+"))


def _of_outlet(metric: str) -> str:
    return metric.split("/")[1] + ": " if metric.startswith("outlets/") else ""


def _unit(units: Units, ensembles: list[Ensemble], metric: str) -> Unit:
    """A `--json` output names no units."""
    stored = next((each.units[metric] for each in ensembles if metric in each.units), "1")
    return Unit() if stored == "1" else units.unit(metric, stored)


def _words(metric: str) -> str:
    return _of_outlet(metric) + in_words(metric)


def table(units: Units, ensembles: list[Ensemble], reference: Ensemble | None, metrics: list[str],
          text: Callable[[float], str] = format_number) -> list[list[str]]:
    """With its header. Intervals are 95 % confidence intervals of the mean."""
    rows = [["ensemble", "metric", "realizations", "mean"] + (["reference", "standardized value"] if reference else [])]
    for ensemble in ensembles:
        for metric in metrics:
            estimate, unit = ensemble.estimates[metric], _unit(units, [*ensembles, reference or ensemble], metric)
            rows.append([ensemble.name, unit.label(_words(metric)), str(estimate.count),
                         _interval(estimate.mean / unit.size, estimate.half_width() / unit.size, text)])
            if reference:
                wanted = reference.estimates[metric].mean
                rows[-1] += [text(wanted / unit.size), _interval(*estimate.standardized(wanted), "{:+.3f}".format)]
    return rows


def _curves(page: Page, ensembles: list[Ensemble], reference: Ensemble | None) -> None:
    curves = [(i, each, each.time, each.quantiles) for i, each in enumerate([*ensembles, reference])
              if each and each.time is not None and each.quantiles is not None]
    if not curves:
        return
    figure, [axes] = panels(height=3.4, width=8)
    curve_axes(axes, page.units, [(time, quantiles[4]) for _, _, time, quantiles in curves])
    for i, each, time, quantiles in curves:
        time, quantiles = time / page.units.time.size, quantiles / curve_unit(page.units, "breakthrough").size
        if each is reference:
            axes.plot(time, quantiles[2], "-", color="black", linewidth=2, label=f"{plain(each.name)} (reference)")
        else:
            quantile_band(axes, time, quantiles, style=["-", "--", "-.", ":"][i % 4], color=colour(i),
                          label=plain(each.name))
    axes.set_ylim(bottom=0)
    axes.legend()
    page.figure("comparison-curves", figure, "Median breakthrough curves, each within its band from 5 to 95 %.")


def _standardized(page: Page, ensembles: list[Ensemble], reference: Ensemble, metrics: list[str]) -> None:
    figure, [axes] = panels(height=3.4, width=8)
    for i, ensemble in enumerate(ensembles):
        values, widths = zip(*(ensemble.estimates[m].standardized(reference.estimates[m].mean) for m in metrics))
        axes.errorbar(np.arange(len(metrics)) + 0.6 * ((i + 0.5) / len(ensembles) - 0.5), values, np.nan_to_num(widths),
                      fmt=MARKERS[i % len(MARKERS)], color=colour(i), markersize=6, capsize=3,
                      label=plain(ensemble.name))
    axes.axhline(0, color="black", linewidth=1)
    axes.set(xticks=range(len(metrics)), xticklabels=[plain(_words(name)) for name in metrics],
             xlim=(-0.5, len(metrics) - 0.5), ylabel="(mean − reference) ÷ reference")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    page.figure("comparison-standardized", figure, f"Standardized values against {reference.name}, with 95 % "
                "confidence intervals of the mean. The reference is taken as exact.")


def _distributions(page: Page, ensembles: list[Ensemble], reference: Ensemble | None, metrics: list[str]) -> None:
    figure, axes = panels(len(metrics), 2, height=1.0 + 0.4 * len(ensembles))
    for panel, metric in zip(axes, metrics):
        unit = _unit(page.units, [*ensembles, reference or ensembles[0]], metric)
        for i, ensemble in enumerate(ensembles):
            if metric in ensemble.samples:
                panel.boxplot(ensemble.samples[metric] / unit.size, positions=[i], vert=False, whis=(5, 95), widths=0.6,
                              showfliers=False, patch_artist=True, boxprops={"facecolor": colour(i), "alpha": 0.5},
                              medianprops={"color": "black"})
            panel.plot(ensemble.estimates[metric].mean / unit.size, i, "D", color="black")
        if reference:
            panel.axvline(reference.estimates[metric].mean / unit.size, color="black", linestyle="--")
        panel.set_yticks(range(len(ensembles)), [plain(ensemble.name) for ensemble in ensembles])
        panel.set(xlabel=plain(unit.label(_words(metric))), ylim=(len(ensembles) - 0.5, -0.5))
    page.figure("comparison-distributions", figure, "Quartiles, with whiskers from 5 to 95 %. Diamonds are means"
                + (", and the dashed line is the reference." if reference else "."))


def _state(page: Page, ensembles: list[Ensemble], reference: Ensemble | None, metric: str) -> None:
    """The means, or the least and the greatest of many, and whether they differ by more than chance."""
    base, unit = reference or ensembles[0], _unit(page.units, [*ensembles, reference or ensembles[0]], metric)
    wanted = base.estimates[metric]
    others = sorted((each for each in ensembles if each is not base), key=lambda each: each.estimates[metric].mean)

    def against(ensemble: Ensemble) -> str:
        own = ensemble.estimates[metric]
        ratio = own.mean / wanted.mean if wanted.mean else math.nan
        words = ("earlier", "later") if unit is page.units.time else ("less", "more")
        change = ("" if not ratio > 0 else "the same" if ratio == 1 else f"{format_number(ratio, 2)} times that"
                  if ratio >= 2 else f"{percent(abs(ratio - 1))} {words[int(ratio > 1)]}")
        chance = math.hypot(own.half_width(), 0 if reference else wanted.half_width())
        notes = [change, "within the sampling error" * (0 < abs(own.mean - wanted.mean) <= chance)]
        return f"{unit.text(own.mean)} in {ensemble.name}" + f" ({', '.join(filter(None, notes))})" * any(notes)

    found = (listed(list(map(against, others))) if len(others) <= MOST_NAMED
             else f"from {against(others[0])} to {against(others[-1])}")
    name = f"{in_words(metric)} at {metric.split('/')[1]}" if _of_outlet(metric) else in_words(metric)
    page.state(f"the mean {name.replace('mean arrival', 'arrival time')} is {unit.text(wanted.mean)} in "
               f"{'the reference ' * bool(reference)}{base.name}, and {found}")


def report(page: Page, ensembles: list[Ensemble], reference: Ensemble | None, metrics: list[str]) -> None:
    for metric in sorted(metrics[:MOST_STATED], key=lambda name: name != "mean_arrival"):
        _state(page, ensembles, reference, metric)
    page.heading("Comparison")
    _curves(page, ensembles, reference)
    if reference:
        _standardized(page, ensembles, reference, metrics)
    _distributions(page, ensembles, reference, metrics)
    page.heading("Results", Stage.TABLES)
    header, *rows = table(page.units, ensembles, reference, metrics)
    page.table(header, rows, "Means with their 95 % confidence intervals")

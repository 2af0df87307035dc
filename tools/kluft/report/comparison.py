"""Several ensembles side by side, and against a reference."""
from __future__ import annotations

import math

import numpy as np

from ..result import InputError
from ..standardized import Ensemble
from .drawing import band, colour, curve_axes, label, panels, plain
from .page import Page

METRICS = ["discharge", "peak_flux", "peak_arrival", "mean_arrival"]
MARKERS = "osD^v<>"


def choose_metrics(ensembles: list[Ensemble], asked: list[str]) -> list[str]:
    shared = [name for name in ensembles[0].estimates if all(name in other.estimates for other in ensembles)]
    for name in asked:
        if name not in shared:
            raise InputError(f"--metric {name}: the results have only these in common: {', '.join(shared)}")
    if not shared:
        raise InputError("the results have no metric in common")
    return asked or [name for name in METRICS if name in shared] or shared


def _interval(value: float, half_width: float, style: str) -> str:
    return f"{value:{style}}" + ("" if math.isnan(half_width) else f" ± {half_width:{style.lstrip('+')}}")


def _of_outlet(metric: str) -> str:
    return metric.split("/")[1] + ": " if metric.startswith("outlets/") else ""


def _label(ensembles: list[Ensemble], metric: str) -> str:
    units = next((each.units[metric] for each in ensembles if metric in each.units), "1")
    return _of_outlet(metric) + label(metric, units)


def table(ensembles: list[Ensemble], reference: Ensemble | None, metrics: list[str]) -> list[list[str]]:
    """With its header. Intervals are 95 % confidence intervals of the mean."""
    rows = [["ensemble", "metric", "realizations", "mean"] + (["reference", "standardized value"] if reference else [])]
    for ensemble in ensembles:
        for metric in metrics:
            estimate = ensemble.estimates[metric]
            rows.append([ensemble.name, _label(ensembles, metric), str(estimate.count),
                         _interval(estimate.mean, estimate.half_width(), ".2e")])
            if reference:
                wanted = reference.estimates[metric].mean
                rows[-1] += [f"{wanted:.2e}", _interval(*estimate.standardized(wanted), "+.3f")]
    return rows


def _curves(page: Page, ensembles: list[Ensemble], reference: Ensemble | None) -> None:
    curves = [(i, each, each.time, each.quantiles) for i, each in enumerate([*ensembles, reference])
              if each and each.time is not None and each.quantiles is not None]
    if not curves:
        return
    figure, [axes] = panels(height=4, width=8)
    seconds = curve_axes(axes, [(time, quantiles[4]) for _, _, time, quantiles in curves])
    for i, each, time, (low, _, median, _, high) in curves:
        if each is reference:
            axes.plot(time / seconds, median, "-", color="black", linewidth=2, label=f"{plain(each.name)} (reference)")
        else:
            band(axes, time / seconds, median, low, high, ["-", "--", "-.", ":"][i % 4], color=colour(i),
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
    axes.set(xticks=range(len(metrics)), xticklabels=[plain(_of_outlet(name) + label(name)) for name in metrics],
             xlim=(-0.5, len(metrics) - 0.5), ylabel="(mean − reference) ÷ reference")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    page.figure("comparison-standardized", figure, f"Standardized values against {reference.name}, with 95 % "
                "confidence intervals of the mean. The reference is taken as exact.")


def _distributions(page: Page, ensembles: list[Ensemble], reference: Ensemble | None, metrics: list[str]) -> None:
    figure, axes = panels(len(metrics), 2, height=1.0 + 0.4 * len(ensembles))
    for panel, metric in zip(axes, metrics):
        for i, ensemble in enumerate(ensembles):
            if metric in ensemble.samples:
                panel.boxplot(ensemble.samples[metric], positions=[i], vert=False, whis=(5, 95), widths=0.6,
                              showfliers=False, patch_artist=True, boxprops={"facecolor": colour(i), "alpha": 0.5},
                              medianprops={"color": "black"})
            panel.plot(ensemble.estimates[metric].mean, i, "D", color="black")
        if reference:
            panel.axvline(reference.estimates[metric].mean, color="black", linestyle="--")
        panel.set_yticks(range(len(ensembles)), [plain(ensemble.name) for ensemble in ensembles])
        panel.set(xlabel=plain(_label(ensembles, metric)), ylim=(len(ensembles) - 0.5, -0.5))
    page.figure("comparison-distributions", figure, "Quartiles, with whiskers from 5 to 95 %. Diamonds are means"
                + (", and the dashed line is the reference." if reference else "."))


def report(page: Page, ensembles: list[Ensemble], reference: Ensemble | None, metrics: list[str]) -> None:
    page.heading("Comparison")
    _curves(page, ensembles, reference)
    if reference:
        _standardized(page, ensembles, reference, metrics)
    _distributions(page, ensembles, reference, metrics)
    header, *rows = table(ensembles, reference, metrics)
    page.table(header, rows, "Means with their 95 % confidence intervals")

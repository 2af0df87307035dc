"""The standardized value (mean - reference) / reference of ensembles, after Assteerawatt et al."""
from __future__ import annotations

import dataclasses
import json
import math
import pathlib
from typing import Any

import numpy as np

from .result import Array, Group, InputError, load


@dataclasses.dataclass
class Estimate:
    """An ensemble's mean."""
    mean: float
    standard_error: float
    count: int

    def half_width(self) -> float:
        """Of Student's 95 % confidence interval."""
        freedom = self.count - 1
        if freedom < 1:
            return math.nan
        try:
            from scipy.special import stdtrit  # only comparisons need SciPy
        except ImportError as error:
            raise InputError("comparing results needs SciPy (on Debian: apt install python3-scipy)") from error
        return float(stdtrit(freedom, 0.975)) * self.standard_error

    def standardized(self, reference: float) -> tuple[float, float]:
        """The value and its half width. The reference is taken as exact."""
        scale = reference or math.nan
        return self.mean / scale - 1, self.half_width() / abs(scale)


@dataclasses.dataclass
class Ensemble:
    """What is compared of one section. A `--json` output has the estimates alone."""
    name: str
    section: str
    estimates: dict[str, Estimate]
    units: dict[str, str] = dataclasses.field(default_factory=dict)
    samples: dict[str, Array] = dataclasses.field(default_factory=dict)
    time: Array | None = None
    quantiles: Array | None = None  # of the breakthrough curve: 5, 25, 50, 75 and 95 %


def _add_metrics(ensemble: Ensemble, group: Group, prefix: str = "") -> None:
    for name, values in group.metrics().items():
        # The stored statistics hold a multilevel study's corrections.
        mean, error, count = (group.number(f"statistics/{name}/{part}") for part in ("mean", "standard_error", "count"))
        if count > 0:
            key = prefix + name
            ensemble.estimates[key] = Estimate(mean, error, int(count))
            ensemble.units[key], ensemble.samples[key] = group.units(name), values[np.isfinite(values)]


def _with_outlets(metrics: dict[str, Any]) -> dict[str, Any]:
    """A section's JSON members, with those of its outlets under their paths."""
    own = {name: entry for name, entry in metrics.items() if name not in ("outlets", "probes")}
    return own | {f"outlets/{outlet}/{name}": entry for outlet, members in metrics.get("outlets", {}).items()
                  for name, entry in members.items()}


def _from_result(path: pathlib.Path) -> dict[str, Ensemble]:
    sections = {}
    with load(path) as result:
        for section in result.groups("sections"):
            ensemble = sections[section.name] = Ensemble(path.stem, section.name, {})
            _add_metrics(ensemble, section)
            for outlet in section.groups("outlets"):
                _add_metrics(ensemble, outlet, f"outlets/{outlet.name}/")
            if "t50" in ensemble.estimates:
                ensemble.time, ensemble.quantiles = section["time"], section["statistics/breakthrough/quantiles"]
    return sections


def _from_summary(path: pathlib.Path) -> dict[str, Ensemble]:
    try:
        summary = json.loads(path.read_bytes())
        count = int(summary["realizations"]["completed"])
        return {section: Ensemble(path.stem, section, {
            name: Estimate(float(entry["mean"]),
                           float(entry.get("standard_error") or (entry.get("std") or 0) / math.sqrt(count)), count)
            for name, entry in _with_outlets(metrics).items() if entry.get("mean") is not None})
            for section, metrics in summary["sections"].items()}
    except (OSError, ValueError, KeyError, TypeError, AttributeError, ZeroDivisionError) as error:
        raise InputError(f"{path}: cannot be read as the --json output of a run ({error})") from error


def is_summary(path: pathlib.Path) -> bool:
    return path.suffix.lower() == ".json"


def read_ensemble(path: pathlib.Path, section: str | None = None) -> Ensemble:
    """From a result or a `--json` output. `section` chooses if there are several."""
    sections = _from_summary(path) if is_summary(path) else _from_result(path)
    sections = {name: ensemble for name, ensemble in sections.items() if ensemble.estimates}
    if not sections:
        raise InputError(f"{path}: has no metrics to compare; they come from `kluft run` or `kluft generate`")
    if len(sections) == 1:
        return next(iter(sections.values()))
    if section not in sections:
        raise InputError(f"{path}: choose one of its sections with --section: {', '.join(sections)}")
    return sections[section]

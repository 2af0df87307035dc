"""Statistics of the realizations that carry water. Dry ones would pull every median of a curve to zero."""
from __future__ import annotations

import math

import numpy as np

from ..result import Array, Group
from .quantities import counted

LEVELS = [0.05, 0.25, 0.5, 0.75, 0.95]  # those of a result's statistics
ARRIVAL_TIMES = "t05", "t50", "t95"
COLUMNS_AT_ONCE = 128  # of a curve, which bounds the memory


def late_quantiles(times: Array) -> Array:
    """Of arrival times, where NaN stands for one after the curve's end. A quantile that rests on such is infinite."""
    known = np.sort(times[np.isfinite(times)])
    positions = np.array(LEVELS) * (len(times) - 1)
    if not len(known):
        return np.full(len(LEVELS), math.inf)
    return np.asarray(np.interp(positions, np.arange(len(known)), known, right=math.inf))


class Flowing:
    """The realizations of a section in which water flows, or all completed ones if it flows in none.

    `section` may also hold the samples of chains, which then count as one list.
    """

    def __init__(self, section: Group, noun: str = "realization"):
        self.section, self.noun = section, noun
        discharge = section["discharge"]
        self._leading = discharge.ndim
        completed, flows = np.isfinite(discharge.ravel()), np.nan_to_num(discharge.ravel()) != 0
        self.completed, self.dry = int(completed.sum()), int(completed.sum() - flows.sum())
        self.any_flows = bool(flows.any())
        self.rows = np.flatnonzero(flows if self.any_flows else completed)
        self.leaves_out = len(self.rows) < self.completed
        self._quantiles: dict[tuple[str, str], Array] = {}

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def described(self) -> str:
        """As in "9 flowing networks"."""
        return counted(len(self), "flowing network" if self.leaves_out else self.noun)

    @property
    def has_curves(self) -> bool:
        return self.any_flows and "breakthrough" in self.section

    def values(self, name: str, group: Group | None = None) -> Array:
        """A metric of the section, or of a `group` in it; NaN if it has none such."""
        group = group or self.section
        if name not in group:
            return np.full(len(self), np.nan)
        return np.asarray(group[name].ravel()[self.rows])

    def curve(self, name: str, row: int) -> Array:
        """One realization's curve."""
        return self.section.row(name, row) if name in self.section else self._integral(self.curve("breakthrough", row))

    def quantiles(self, name: str, group: Group | None = None) -> Array:
        """Of a metric's known values, or of a curve at each time. Those of t05, t50 and t95 may be late."""
        group = group or self.section
        key = str(group.node.name), name
        if key not in self._quantiles:
            self._quantiles[key] = self._find_quantiles(name, group)
        return self._quantiles[key]

    def mean(self, name: str, group: Group) -> Array:
        """Of a curve to which dry networks add nothing."""
        return np.asarray(group[f"statistics/{name}/mean"] * self.completed / len(self))

    def _find_quantiles(self, name: str, group: Group) -> Array:
        if name in ARRIVAL_TIMES and np.isnan(times := self.values(name, group)).any():
            return late_quantiles(times)
        stored = f"statistics/{name}/quantiles"
        if group.node.name.startswith("/samples/"):
            stored = f"/posterior/{group.node.name.removeprefix('/samples/')}/{name}/quantiles"
        if not self.leaves_out and stored in group:
            return group[stored]
        if name == "cumulative" and name not in group:  # release 0.1 stored none
            return np.asarray(np.quantile(self._integral(group["breakthrough"][self.rows]), LEVELS, axis=0))
        if name not in group or group.node[name].ndim == self._leading:
            return np.asarray(np.nanquantile(self.values(name, group), LEVELS) * np.ones(len(LEVELS)))
        curves = group.node[name]
        blocks = (curves[..., start:start + COLUMNS_AT_ONCE] for start in range(0, curves.shape[-1], COLUMNS_AT_ONCE))
        return np.hstack([np.nanquantile(block.reshape(-1, block.shape[-1])[self.rows], LEVELS, axis=0)
                          for block in blocks])

    def _integral(self, flux: Array) -> Array:
        steps = (flux[..., 1:] + flux[..., :-1]) / 2 * np.diff(self.section["time"])
        return np.concatenate([0 * flux[..., :1], np.cumsum(steps, axis=-1)], axis=-1)

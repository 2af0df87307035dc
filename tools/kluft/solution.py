"""One network, solved."""
from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from .result import Array

Variable = tuple[list[str], Array, str]  # its dimensions, values and units


class Solution:
    """Each metric and curve is an attribute, named as in a result file: `discharge`, `t50`, `time`, `breakthrough`.

    Others are found by their paths, as in `solution["repair/points_merged"]`. Flows and masses in a section are for
    a metre of thickness. A time is NaN if no solute passes, or if the curve ends before it.
    """

    discharge: float
    t05: float
    t50: float
    t95: float
    time: Array
    breakthrough: Array
    cumulative: Array
    warnings: list[str]

    def __init__(self, variables: dict[str, Variable], warnings: Iterable[str] = ()):
        self._variables = variables
        self.warnings = list(warnings)

    def __getitem__(self, path: str) -> Any:
        values = self._variables[path][1]
        return values if values.ndim else float(values)

    def __contains__(self, path: str) -> bool:
        return path in self._variables

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name in self:
            return self[name]
        if name in ("time", "breakthrough", "cumulative"):
            return np.empty(0)
        raise AttributeError(f"{name} was not computed; this solution has {', '.join(self._names())}")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._names()]

    def __repr__(self) -> str:
        shown = [f"{name} {self[name]:.4g} {self.units(name)}" for name in ("discharge", "t05", "t50", "t95")
                 if name in self]
        return f"<kluft.Solution: {', '.join(shown or self._names())}>"

    def _names(self) -> list[str]:
        return [path for path in self._variables if "/" not in path]

    def _under(self, group: str) -> dict[str, Variable]:
        return {path[len(group):]: variable for path, variable in self._variables.items() if path.startswith(group)}

    def units(self, path: str) -> str:
        """Those of a metric or a curve; "1" for a pure number."""
        return self._variables[path][2]

    @property
    def metrics(self) -> dict[str, float]:
        """Every single number, by name."""
        return {name: self[name] for name in self._names() if not self._variables[name][0]}

    @property
    def outlets(self) -> dict[str, Solution]:
        """What each side, stretch, well and point sees, by name."""
        time = {"time": self._variables["time"]} if "time" in self else {}
        names = dict.fromkeys(path.split("/")[0] for path in self._under("outlets/"))
        return {name: Solution({**self._under(f"outlets/{name}/"), **time}) for name in names}

    @property
    def fields(self) -> dict[str, Array]:
        """The mesh with its pressures and flows, if they were asked for."""
        return {name: values for name, (_, values, _) in self._under("fields/").items()}

    def to_xarray(self) -> Any:
        """The metrics and curves as an `xarray.Dataset`."""
        import xarray
        own = {name: self._variables[name] for name in self._names()}
        return xarray.Dataset({name: (axes, values, {"units": units}) for name, (axes, values, units) in own.items()})

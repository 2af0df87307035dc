"""Generates and solves one network at a time, in this process."""
from __future__ import annotations

import numbers
import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import numpy.typing as npt

from .case import Case, case_text, overrides
from .errors import InputError, warn_caller
from .installation import load_core
from .network import PROPERTIES, Network, as_network
from .solution import Solution


def _for_core(case: Case, values: Mapping[str, Any] | None) -> tuple[bytes, str | None, list[bytes]]:
    text = case_text(case)
    return os.fsencode("case" if isinstance(case, Mapping) else case), text, list(map(os.fsencode, overrides(values)))


def _number(realization: int) -> int:
    if not isinstance(realization, numbers.Integral) or not 0 <= realization < 2 ** 63:
        raise InputError(f"realization must be a whole number from 0 on, not {realization!r}")
    return int(realization)


def generate(case: Case, realization: int = 0, *, set: Mapping[str, Any] | None = None,
             section: str | None = None) -> Network:
    """The network that a study of this case has in that realization, annealed if the case says so.

    With `section`, only its traces inside that section, in the section's coordinates; a 2D case has one, "main".
    `case` and `set` are as for `simulate`.
    """
    load_core()
    from . import _core
    variables, texts, warnings = _core.generate(_for_core(case, set), _number(realization), section)
    warn_caller(warnings)
    tables = {name: values for name, (_, values, _) in variables.items()}
    names = [*texts.get("set_names", "").splitlines(), ""]  # a fracture of no set has the number -1
    counts, ids, sets = (tables[name].astype(np.int64).ravel() for name in ("point_count", "id", "set"))
    return Network(tables["points"].reshape(-1, int(tables["dimension"])), counts, ids, [names[i] for i in sets],
                   {name: tables[name].ravel() for name in PROPERTIES if name in tables})


def simulate(traces: Network | npt.ArrayLike | Sequence[npt.ArrayLike], case: Case, *,
             set: Mapping[str, Any] | None = None, section: str | None = None, fields: bool = False,
             realization: int = 0, aperture: npt.ArrayLike | None = None, permeability: npt.ArrayLike | None = None,
             normal_permeability: npt.ArrayLike | None = None, porosity: npt.ArrayLike | None = None,
             transmissivity: npt.ArrayLike | None = None) -> Solution:
    """Solves flow and transport through these fractures, in place of the case's own. It writes no file.

    traces: rows of x0, y0, x1, y1 in metres; a list of each fracture's points, in 2D or 3D; or a Network.
    case: the path of a case file, or a dict with the same keys.
    set: values that replace the case's, by dotted key, as in {"fractures.aperture": "0.2 mm"}. None removes a key.
    section: the one to solve, if the case has several; "volume" is the 3D network itself.
    fields: also return the mesh, with its pressures and flows.
    realization: chooses the particles' random numbers.
    aperture and the rest: one number, or one for each fracture, in SI units. NaN leaves it to the case.

    Raises InputError for a bad case or network, and NumericalError if this network cannot be solved.
    """
    network = as_network(traces, aperture=aperture, permeability=permeability, normal_permeability=normal_permeability,
                         porosity=porosity, transmissivity=transmissivity)
    for key, value in (set or {}).items():
        is_of_network = key.split(".")[0] in ("network", "anneal", "elastic", "seismic")
        if is_of_network and value is not None and not key.startswith("network.box"):
            raise InputError(f"{key} would have no effect, since the fractures are given; pass it to kluft.generate")
    load_core()
    from . import _core
    variables, _, warnings = _core.simulate(network, _for_core(case, set), _number(realization), section, bool(fields))
    warn_caller(warnings)
    return Solution(variables, warnings)

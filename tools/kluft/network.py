"""Fractures as arrays."""
from __future__ import annotations

import dataclasses
from collections.abc import Iterator
from typing import Any

import numpy as np
import numpy.typing as npt

from .errors import InputError
from .result import Array

PROPERTIES = ("aperture", "permeability", "normal_permeability", "porosity", "transmissivity")


@dataclasses.dataclass(eq=False, repr=False)
class Network:
    """Traces in 2D, or convex polygons in 3D. Iterating gives each one's points."""

    points: Array
    """A row for each vertex, one fracture after another, in metres."""
    point_count: Array
    """How many vertices each fracture has."""
    id: Array
    """A number for each fracture, which the pieces of one trace share."""
    set: list[str] = dataclasses.field(default_factory=list)
    """The name of each fracture's set, if it is known."""
    properties: dict[str, Array] = dataclasses.field(default_factory=dict)
    """Such as "aperture": a number for each fracture, or NaN where the case's own holds."""

    @property
    def dimension(self) -> int:
        return int(self.points.shape[1])

    def __len__(self) -> int:
        return len(self.point_count)

    def __iter__(self) -> Iterator[Array]:
        return iter(np.split(self.points, np.cumsum(self.point_count))[:-1])

    def __repr__(self) -> str:
        return f"<kluft.Network of {len(self)} {'traces' if self.dimension == 2 else 'polygons'}>"

    def segments(self) -> Array:
        """A row x0, y0, x1, y1 for each straight piece of each trace."""
        if self.dimension != 2:
            raise InputError("a 3D network has polygons; name a section to get its traces")
        starts = np.delete(np.arange(len(self.points)), np.cumsum(self.point_count) - 1)
        return np.hstack([self.points[starts], self.points[starts + 1]])

    def __array__(self, dtype: Any = None, copy: Any = None) -> Array:
        return np.asarray(self.segments(), dtype)


def as_network(fractures: Any, **properties: npt.ArrayLike | None) -> Network:
    """From a Network, rows of x0, y0, x1, y1, or a list of each fracture's points."""
    network = fractures if isinstance(fractures, Network) else _from_points(fractures)
    given: dict[str, Any] = dict(network.properties)
    given.update((name, values) for name, values in properties.items() if values is not None)
    for name, values in given.items():
        if name not in PROPERTIES:
            raise InputError(f"a fracture has no {name}; it may have {', '.join(PROPERTIES)}")
        try:
            given[name] = np.broadcast_to(np.asarray(values, float), len(network))
        except (TypeError, ValueError) as error:
            raise InputError(f"{name} must be one number in SI units, or {len(network)}: one a fracture") from error
    if len(network.id) != len(network) or np.sum(network.point_count) != len(network.points):
        raise InputError("the network's points, point_count and id do not belong together")
    return dataclasses.replace(network, properties=given)


def _from_points(fractures: Any) -> Network:
    refusal = InputError("fractures must be rows of x0, y0, x1, y1, or a list of each one's points in 2D or 3D")
    try:
        parts = [np.asarray(part, float) for part in (np.asarray(fractures) if hasattr(fractures, "shape")
                                                      else fractures)]
    except (TypeError, ValueError) as error:
        raise refusal from error
    if all(part.shape == (4,) for part in parts):
        points, counts = np.reshape(parts, (-1, 2)), np.full(len(parts), 2)
    elif {part.shape[1:] for part in parts} in ({(2,)}, {(3,)}):
        points, counts = np.concatenate(parts), np.array([len(part) for part in parts])
    else:
        raise refusal
    return Network(points, counts, np.arange(len(parts)) + 1)

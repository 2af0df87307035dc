"""A result file as groups of numpy arrays with units and named dimensions."""
from __future__ import annotations

import os
import pathlib
from typing import Any

import h5py
import numpy as np
import numpy.typing as npt

from .errors import InputError as InputError

Array = npt.NDArray[Any]
FORMAT_VERSION = 1


def _text(value: Any) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


class Group:
    """A group of a result. Paths are relative to it, and data is read when it is asked for."""

    def __init__(self, node: h5py.Group):
        self.node = node

    @property
    def name(self) -> str:
        return str(self.node.name).rsplit("/", 1)[-1]

    def __contains__(self, path: str) -> bool:
        return path in self.node

    def __getitem__(self, path: str) -> Array:
        return np.asarray(self.node[path][()])

    def number(self, path: str) -> float:
        return float(self.node[path][()])

    def text(self, path: str) -> str:
        return _text(self.node[path][()])

    def texts(self, path: str) -> list[str]:
        """A text for each realization."""
        return [_text(value) for value in self.node[path][()]]

    def units(self, path: str) -> str:
        return _text(self.node[path].attrs.get("units", "1"))

    def dimensions(self, path: str) -> list[str]:
        return [axis[0].name.rsplit("/", 1)[-1] if len(axis) else "" for axis in self.node[path].dims]

    def group(self, path: str) -> Group:
        return Group(self.node[path])

    def groups(self, path: str = ".") -> list[Group]:
        """The groups in `path`, if it exists, without that of the statistics."""
        items = self.node[path].items() if path in self.node else []
        return [Group(item) for name, item in items
                if isinstance(item, h5py.Group) and (name != "statistics" or path in ("sections", "outlets"))]

    def row(self, path: str, row: int) -> Array:
        """One realization's array or table of varying length. `row` counts along `/realization`."""
        if path + "_start" not in self:
            return np.asarray(self.node[path][row])
        start, count = (int(self.node[path + suffix][row]) for suffix in ("_start", "_count"))
        return np.asarray(self.node[path][max(start, 0):max(start, 0) + count])

    def tables(self) -> list[str]:
        """The names of the tables of varying length."""
        return [name for name in self.node if name + "_start" in self]

    def metrics(self) -> dict[str, Array]:
        """The datasets that hold one number for each realization."""
        indices = {name + suffix for name in self.tables() for suffix in ("_start", "_count")}
        return {name: self[name] for name, item in self.node.items()
                if isinstance(item, h5py.Dataset) and item.dtype.kind == "f" and name not in indices
                and self.dimensions(name) == ["realization"]}

    def to_xarray(self) -> Any:
        """The group as an `xarray.Dataset` in memory; this needs xarray and h5netcdf."""
        import xarray
        with xarray.open_dataset(self.node.file.filename, group=self.node.name, engine="h5netcdf",
                                 decode_timedelta=False) as dataset:
            data = dataset.load()
        return data.assign_coords(realization=self["/realization"]) if "realization" in data.dims else data


class Result(Group):
    """An open result file."""

    summary: dict[str, Any] | None = None
    """What the study printed, if `kluft.run` has just run it."""

    def __init__(self, path: str | os.PathLike[str]):
        self.path = pathlib.Path(path)
        if not self.path.is_file():
            partial = os.path.isdir(f"{path}.partial")
            raise InputError(f"{path}: " + ("the study has not finished; `kluft gather` makes a result of what is done"
                                            if partial else "there is no such file"))
        try:
            super().__init__(h5py.File(path, "r"))
        except OSError as error:
            raise InputError(f"{path}: cannot be read as a result, which is an HDF5 file ({error})") from error
        version = self.node.attrs.get("format_version")
        if version is None or version > FORMAT_VERSION:
            self.close()
            raise InputError(f"{path}: " + ("is not a result of Kluft" if version is None
                                            else f"has format {version}, which needs a newer Kluft"))
        self.kind = _text(self.node.attrs["kind"])

    def __enter__(self) -> Result:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<kluft.Result of `{self.kind}`: {self.path}>"

    def to_xarray(self, section: str | None = None) -> Any:
        """The named section or the only one, with the uncertain parameters, as an `xarray.Dataset` in memory."""
        groups = [self.section(section)] if section or len(self.groups("sections")) == 1 else []
        groups += [self.group("parameters")] if "parameters" in self else []
        data = super().to_xarray()
        for group in groups:
            data = data.merge(group.to_xarray())
        return data

    def close(self) -> None:
        self.node.close()

    def section(self, name: str | None = None) -> Group:
        """The named section, or the only one."""
        sections = {section.name: section for section in self.groups("sections")}
        if name is None and len(sections) == 1:
            return next(iter(sections.values()))
        if name not in sections:
            raise InputError(f"{self.path}: choose one of its sections: {', '.join(sections) or 'it has none'}")
        return sections[name]

    def completed(self) -> Array:
        """The rows of the realizations that were completed."""
        return np.flatnonzero(self["realizations/status"] == 0)


def load(path: str | os.PathLike[str]) -> Result:
    """Opens a result. Raises InputError if it is none."""
    return Result(path)

"""The case that a result stores, whose numbers are all in SI units."""
from __future__ import annotations

import importlib
from typing import Any

from ..result import Result


def _parse(text: str) -> dict[str, Any] | None:
    for name in "tomllib", "tomli":  # the first came with Python 3.11
        try:
            return dict(importlib.import_module(name).loads(text))
        except ImportError:
            continue
        except ValueError:
            break
    return None


class Case:
    def __init__(self, result: Result):
        tables = _parse(result.text("provenance/case") if "provenance/case" in result else "")
        self.is_read, self._tables = tables is not None, tables or {}

    def get(self, key: str, default: Any = None) -> Any:
        """The value of a dotted key, in which a number chooses from an array."""
        value: Any = self._tables
        for part in key.split("."):
            if isinstance(value, list) and part.isdigit() and int(part) < len(value):
                value = value[int(part)]
            elif isinstance(value, dict) and part in value:
                value = value[part]
            else:
                return default
        return value

    def entries(self, key: str, section: str | None = None) -> dict[str, dict[str, Any]]:
        """The tables of an array by their keys, without those that lie in another section."""
        entries = self.get(key, [])
        if key == "boundary.stretches":  # the stored case leaves out their default names
            entries = [{"name": f"stretch-{index + 1}"} | entry for index, entry in enumerate(entries)]
        return {f"{key}.{index}": entry for index, entry in enumerate(entries)
                if section is None or entry.get("section", section) == section}

    @property
    def decays(self) -> bool:
        return any(self.get(table + "transport." + key) for table in ("", "uncertain.")
                   for key in ("half_life", "decay_rate"))

    @property
    def is_step(self) -> bool:
        return bool(self.get("transport.source.type") == "step")

"""Cases and overrides as Python values, written as the TOML that Kluft reads."""
from __future__ import annotations

import json
import numbers
import os
from collections.abc import Mapping
from typing import Any, Union

import numpy as np

from .errors import InputError

Path = Union[str, "os.PathLike[str]"]
Case = Union[Path, Mapping[str, Any]]


def _toml(value: Any, key: str) -> str:
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, os.PathLike):
        value = os.path.abspath(value)
    if isinstance(value, (bool, str)):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
    if isinstance(value, numbers.Real):
        return str(value if isinstance(value, int) else float(value))
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_members(value, key + ".")) + " }"
    if isinstance(value, (list, tuple, range)):
        return "[" + ", ".join(_toml(item, key) for item in value) + "]"
    raise InputError(f"{key}: a case holds numbers, text, lists and dicts, not {type(value).__name__}")


def _members(table: Mapping[str, Any], prefix: str) -> list[str]:
    return [".".join(_toml(part, "") for part in str(key).split(".")) + f" = {_toml(value, f'{prefix}{key}')}"
            for key, value in table.items() if value is not None]


def case_text(case: Case) -> str | None:
    """The TOML of a dict, with a line for each of its keys. None for a path."""
    if isinstance(case, Mapping):
        return "".join(line + "\n" for line in _members(case, ""))
    if not isinstance(case, (str, os.PathLike)):
        raise InputError(f"a case is a path or a dict, not {type(case).__name__}")
    return None


def overrides(values: Mapping[str, Any] | None) -> list[str]:
    """As they would follow --set. Text is taken as typed there, and None removes a key."""
    return [f"{key}={'' if value is None else value if isinstance(value, str) else _toml(value, key)}"
            for key, value in (values or {}).items()]

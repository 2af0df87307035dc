"""What Kluft raises, and how it warns."""
from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable


class InputError(ValueError):
    """A file or an option that the user must mend."""


class NumericalError(RuntimeError):
    """This network could not be solved. Another may be."""


class KluftWarning(UserWarning):
    """Something was assumed or repaired, or a tolerance was missed."""


def warn_caller(messages: Iterable[str]) -> None:
    """At the line of the user's code that called Kluft."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for message in dict.fromkeys(messages):
        warnings.warn(message, KluftWarning, stacklevel=level)

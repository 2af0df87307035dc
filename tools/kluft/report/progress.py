"""Lines on standard error that say what a report is doing."""
from __future__ import annotations

import re
import sys
import time

PATIENCE = 2.0  # s of silence after which the next step is named


class Progress:
    def __init__(self, quiet: bool = True):
        self.quiet, self.last = quiet, time.monotonic()

    def say(self, line: str) -> None:
        self.last = time.monotonic()
        if not self.quiet:
            print("kluft:", re.sub(r"[\x00-\x1f]", " ", line), file=sys.stderr, flush=True)

    def step(self, line: str) -> None:
        """Steps that follow each other quickly are not all shown."""
        if time.monotonic() - self.last >= PATIENCE:
            self.say(line)

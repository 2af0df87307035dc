"""Fields that a result does not store, computed again by `kluft export` while the rest of the page is drawn."""
from __future__ import annotations

import concurrent.futures
import contextlib
import dataclasses
import json
import os
import re
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence

import numpy as np

from ..result import Array, Group, Result, load
from .progress import Progress
from .quantities import counted, format_number

ALLOWANCE = 15.0  # s of CPU time that a page may spend unasked
REMINDER = 5.0  # s between the lines that say what is awaited
# A child that inherited these would take itself for a rank of the job that started the report.
LAUNCHER_VARIABLES = re.compile(r"PMIX?_|OMPI_(COMM_|MCA_(ess|orte))|SLURM_(STEP|PROCID)")
CONCENTRATIONS = "concentration", "line_concentration"


class Unavailable(Exception):
    """Why something that the result does not store cannot be shown."""


@dataclasses.dataclass
class Fields:
    """The tables of `/sections/NAME/fields` for one realization. Concentrations have a column for each of `times`,
    of which there are none if no snapshot holds any solute."""
    tables: dict[str, Array]
    times: Array

    @staticmethod
    def read(section: Group, row: int) -> Fields:
        stored = section.group("fields")
        tables = {name: stored.row(name, row) for name in stored.tables()}
        has_solute = any((tables[name] > 0).any() for name in CONCENTRATIONS if name in tables)
        times = stored["snapshot_time"] if has_solute else np.zeros(0)
        return Fields(tables | {name: tables[name].reshape(-1, len(times)) for name in CONCENTRATIONS
                                if len(times) and name in tables}, times)

    def edges(self, rows: Array) -> Array:
        """The ends of these rows of `lines`."""
        return np.asarray(self.tables["points"][self.tables["lines"][rows].astype(int)])

    @property
    def fracture_rows(self) -> Array:
        return np.flatnonzero(np.isfinite(self.tables["line_fracture"]))


@contextlib.contextmanager
def made_by(program: str, words: Sequence[str]) -> Iterator[tuple[Result, list[str]]]:
    """The result and the warnings of one command of Kluft."""
    environment = {name: value for name, value in os.environ.items() if not LAUNCHER_VARIABLES.match(name)}
    with tempfile.TemporaryDirectory(prefix="kluft-report-") as folder:
        output = os.path.join(folder, "result.h5")
        run = subprocess.run([program, *words, "--output", output, "--json", "--quiet"], env=environment,
                             capture_output=True, text=True, errors="replace")
        if run.returncode != 0:
            raise Unavailable(run.stderr.split("kluft: error: ")[-1].strip() or f"kluft {words[0]} was stopped")
        with load(output) as result:
            yield result, json.loads(run.stdout)["warnings"]


class Pending:
    """The fields of some realizations, which may still be under way."""

    def __init__(self, progress: Progress):
        self.progress = progress
        self.stored: dict[int, Fields] = {}
        self.jobs: dict[int, concurrent.futures.Future[tuple[Fields, list[str]]]] = {}
        self.missing = ""  # why some or all are not computed
        self.warnings: list[str] = []  # such as that a realization came out otherwise

    def wait(self) -> dict[int, Fields]:
        """By row: those that could be had."""
        start = time.monotonic()
        while left := concurrent.futures.wait(self.jobs.values(), REMINDER).not_done:
            self.progress.say(f"waiting for the fields of {counted(len(left), 'realization')}, "
                              f"{time.monotonic() - start:.0f} s so far")
        computed = {}
        for row, job in self.jobs.items():
            try:
                computed[row], warnings = job.result()
                self.warnings += [text for text in warnings if text not in self.warnings]
            except Unavailable as reason:
                self.missing = str(reason)
        return self.stored | computed


class Recomputer:
    """Gives realizations' fields. `program` is Kluft; `mode` and `inputs` are --fields and --inputs."""

    def __init__(self, program: str, mode: str, inputs: str | None = None, progress: Progress | None = None):
        self.program, self.mode, self.inputs, self.progress = program, mode, inputs, progress or Progress()
        self.allowance = ALLOWANCE
        self._workers = concurrent.futures.ThreadPoolExecutor(min(3, len(os.sched_getaffinity(0))))
        self._large = threading.Lock()  # several large solves at once could run out of memory

    def close(self) -> None:
        """Drops the work that has not begun."""
        self._workers.shutdown(cancel_futures=True)

    def start(self, result: Result, section: Group, rows: list[int], times: list[float]) -> Pending:
        """With plumes at `times`, in s, unless stored ones show solute.

        If time is short, the first row alone is computed.
        """
        pending = Pending(self.progress)
        if "fields/points" in section:
            pending.stored = {row: Fields.read(section, row) for row in rows}
            if not times or len(pending.stored[rows[0]].times):
                return pending
        seconds = dict(zip(rows, result["timings/total"][rows]))
        if self.mode == "never":
            pending.missing = "they were not stored, and --fields never was given"
            return pending
        if self.mode == "auto" and sum(seconds.values()) > self.allowance:
            pending.missing = (f"computing them again takes about {sum(seconds.values()):.0f} s of CPU time, and this "
                               f"page has {self.allowance:.0f} s left for that; `kluft report --fields always` does it")
            seconds = {row: seconds[row] for row in rows[:1] if seconds[row] <= self.allowance}
        if seconds:
            self.allowance -= sum(seconds.values())
            self.progress.say(f"computing {counted(len(seconds), 'realization')} of {section.name} again for the "
                              f"fields, in about {format_number(sum(seconds.values()), 1)} s of CPU time")
        for row, cost in seconds.items():
            options = {"--format": "h5", "--realization": int(result["realization"][row]),
                       "--snapshots": ",".join(map(repr, times)) or None, "--inputs": self.inputs}
            words = ["export", str(result.path.resolve()),
                     *(f"{name}={value}" for name, value in options.items() if value is not None)]
            pending.jobs[row] = self._workers.submit(self._export, words, section.name, cost > ALLOWANCE / 3)
        return pending

    def _export(self, words: list[str], section: str, is_large: bool) -> tuple[Fields, list[str]]:
        with self._large if is_large else threading.Lock(), made_by(self.program, words) as (again, warnings):
            return Fields.read(again.section(section), 0), warnings

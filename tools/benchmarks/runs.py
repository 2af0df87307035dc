"""Runs the built programs for a benchmark, and measures what they cost."""
import dataclasses
import json
import os
import pathlib
import subprocess
import tempfile
import time
from typing import Any, Mapping, Sequence

import h5py

ROOT = pathlib.Path(__file__).resolve().parents[2]
PROGRAMS = ROOT / "build" / "bin"
INPUTS = ROOT / "inputs"


@dataclasses.dataclass
class Run:
    json: Any
    cpu: float  # s, of every process
    elapsed: float  # s
    megabytes: float  # the peak of the largest process
    data: dict[str, Any] = dataclasses.field(default_factory=dict)  # the result's sections and timings, by path

    def mean(self, metric: str) -> float:
        """Of the only section."""
        (section,) = self.json["sections"].values()
        return float(section[metric]["mean"])

    def values(self, name: str) -> Any:
        """The one dataset whose path ends so, outside the statistics and the outlets."""
        (found,) = (value for path, value in self.data.items()
                    if path.endswith(name) and "/statistics/" not in path and "/outlets/" not in path)
        return found


def measure(words: Sequence[object]) -> Run:
    """For a program that prints one JSON object."""
    start = time.monotonic()
    process = subprocess.Popen([str(word) for word in words], stdout=subprocess.PIPE)
    assert process.stdout is not None
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise SystemExit(f"failed: {words}")
    return Run(json.loads(output), usage.ru_utime + usage.ru_stime, time.monotonic() - start, usage.ru_maxrss / 1024)


def launcher(ranks: int) -> list[str]:
    root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    return ["mpirun", "-n", str(ranks), "--oversubscribe", *root] if ranks > 1 else []


def kluft(command: str, case: str, overrides: Mapping[str, object], ranks: int = 1, only: int | None = None) -> Run:
    """`case` is a path under inputs/. `only` runs that realization alone."""
    with tempfile.TemporaryDirectory() as folder:
        output = pathlib.Path(folder) / "result.h5"
        sets = [word for key, value in overrides.items() for word in ("--set", f"{key}={value}")]
        if only is not None:
            sets += ["--realization", str(only), "--set", f"realizations={only + 1}"]
        run = measure([*launcher(ranks), PROGRAMS / "kluft", command, INPUTS / case, *sets, "--json", "--quiet",
                       "--output", output])

        def keep(path: str, item: Any) -> None:
            if isinstance(item, h5py.Dataset) and path.startswith(("sections/", "timings/")):
                run.data[path] = item[()]

        with h5py.File(output) as file:
            file.visititems(keep)
    return run

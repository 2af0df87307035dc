"""Runs a page of the manual as its reader would. The guides' test and tools/figures.py use it."""
from __future__ import annotations

import dataclasses
import pathlib
import re
import shutil
import subprocess
import sys
from collections.abc import Mapping

SOURCE = pathlib.Path(__file__).resolve().parents[1]
DOCS = SOURCE / "docs"
TUTORIAL = DOCS / "tutorial.md"
PAGES = [TUTORIAL, *sorted((DOCS / "guides").glob("*.md"))]
INTERPRETERS = {"sh": ["bash", "-euo", "pipefail", "-c"], "python": [sys.executable, "-B", "-c"]}
SLURM_COMMANDS = {"sacct", "salloc", "sbatch", "scancel", "scontrol", "sinfo", "squeue", "srun"}
# A reader's mpirun needs none of these, but a test may run as root and on one core.
OPEN_MPI = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
            "OMPI_MCA_rmaps_base_oversubscribe": "1", "OMPI_MCA_hwloc_base_binding_policy": "none"}


@dataclasses.dataclass
class Step:
    """A block of commands or Python, with the output that the page shows for it in a block of text."""

    language: str
    code: str
    shown: str | None = None

    @property
    def needs_slurm(self) -> bool:
        return not SLURM_COMMANDS.isdisjoint(self.code.split())


def steps(page: pathlib.Path) -> list[Step]:
    found: list[Step] = []
    for language, content in re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text(), re.M | re.S):
        if language in INTERPRETERS:
            found.append(Step(language, content))
        elif language == "text":
            found[-1].shown = content
        elif language != "toml":
            raise ValueError(f"{page}: a block must be sh, python, text or toml, not {language!r}")
    return found


class Reader:
    """Works in a fresh folder that holds a copy of the examples, with the Kluft in the folder `prefix`."""

    def __init__(self, folder: pathlib.Path, prefix: pathlib.Path, environment: Mapping[str, str]):
        self.folder = folder
        self.environment = {**environment, **OPEN_MPI, "PATH": f"{prefix}/bin:{environment['PATH']}",
                            "PYTHONPATH": str(prefix / "share/kluft/python"), "KLUFT_PYTHON": sys.executable}
        for name in ["inputs", "jobs"]:
            shutil.copytree(SOURCE / name, folder / name)

    def run(self, step: Step) -> subprocess.CompletedProcess[str]:
        done = subprocess.run([*INTERPRETERS[step.language], step.code], cwd=self.folder, env=self.environment,
                              stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=600)
        if done.returncode != 0:
            raise RuntimeError(f"status {done.returncode} from\n{step.code}\n{done.stderr}")
        return done

"""What a newcomer meets first: the tutorial, the examples in inputs/, and --help."""
import os
import re
import shlex
import shutil
import subprocess

import h5py
import pytest

from conftest import BUILD, SOURCE

INPUTS = SOURCE / "inputs"
CASES = sorted(INPUTS.rglob("*.toml"))
# Stands for sbatch and srun, so that a job's script runs here at once. test_slurm.py runs it under the real ones.
LAUNCHER = '#!/bin/bash\nwhile [[ $1 == --* ]]; do shift; done\nexec {} "$@"\n'


def test_the_tutorial_runs_as_it_stands(tmp_path, write):
    for name, runner in [("sbatch", "bash"), ("srun", "")]:
        write("bin/" + name, LAUNCHER.format(runner)).chmod(0o755)
    for name in ["inputs", "jobs"]:
        shutil.copytree(SOURCE / name, tmp_path / name)
    blocks = re.findall(r"^```sh\n(.*?)^```", (SOURCE / "docs/tutorial.md").read_text(), re.M | re.S)
    environment = {name: value for name, value in os.environ.items() if not name.startswith("SLURM")}
    environment["PATH"] = f"{tmp_path}/bin:{BUILD}/bin:{os.environ['PATH']}"
    run = subprocess.run(["bash", "-euxc", "".join(blocks)], cwd=tmp_path, env=environment, capture_output=True,
                         text=True, timeout=600)
    assert run.returncode == 0 and "warning" not in run.stderr and "4 are done already" in run.stderr, run.stderr

    with h5py.File(tmp_path / "site.h5") as result:
        assert list(result["realizations/status"]) == [0] * 12
        assert (result["annealing/final_objective"][:] < result["annealing/initial_objective"][:] / 2).all()
    for name in ["site.html", "metrics.csv", "bands.csv", "plume.pvd", "plume-019.vtu", "network.geojson"]:
        assert (tmp_path / name).stat().st_size > 500


@pytest.mark.parametrize("case", CASES, ids=lambda case: str(case.relative_to(INPUTS)))
def test_an_example_case_is_valid(kluft, case):
    assert kluft("check", case, "--pilot", 0).json["valid"]


def test_every_other_input_is_used():
    used = {case.parent / name for case in CASES for name in re.findall(r'= "([^"]+\.[a-z]+)"', case.read_text())}
    for page in (SOURCE / "docs").rglob("*.md"):
        used.update(SOURCE / name for name in re.findall(r"inputs/[\w/-]+\.\w+", page.read_text()))
    files = {path for path in INPUTS.rglob("*") if path.is_file()}
    assert len(CASES) > 10 and files - set(CASES) - used == set()
    assert used - files == set()


def test_help_gives_a_true_example_of_each_command(kluft):
    names = re.findall(r"^  (\w+) ", kluft("--help", json=False).stdout, re.M)
    assert names == sorted(path.stem for path in (SOURCE / "src/cli/commands").glob("*.cpp"))
    for name in names:
        options, example = kluft(name, "--help", json=False).stdout.split("Example:")
        words = shlex.split(example)
        assert words[words.index("kluft") + 1] == name
        for word in words:
            assert not word.startswith("--") or re.search(rf"^  {word}\b", options, re.M), (name, word)
            assert not word.startswith("inputs/") or (SOURCE / word).exists(), (name, word)

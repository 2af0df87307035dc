"""When the scripts in jobs/ requeue, with stand-ins for SLURM's commands that can show any ending at once."""
import os
import subprocess

import pytest

from conftest import SOURCE, wait_for

JOBS = SOURCE / "jobs"


@pytest.fixture
def job(write, tmp_path):
    """Starts a script whose step is that shell text, and whose job SLURM says is in that state."""
    def start(step, state="RUNNING None", script="ensemble.sbatch", arguments=(), **variables):
        for name, text in {"srun": step, "squeue": f"echo {state}", "scontrol": 'echo "$@" >>asked',
                           "sbatch": "exit 1"}.items():
            write(f"bin/{name}", f"#!/bin/bash\n{text}\n").chmod(0o755)
        environment = {"PATH": f"{tmp_path}/bin:{os.environ['PATH']}", "KLUFT_JOBS": str(JOBS), "SLURM_JOB_ID": "7"}
        return subprocess.Popen(["bash", JOBS / script, *arguments, "case.toml", "result.h5"], cwd=tmp_path,
                                env={**environment, **variables})

    return start


def requeues(folder):
    return (folder / "asked").read_text().splitlines() if (folder / "asked").exists() else []


@pytest.mark.parametrize("state, expected", [("COMPLETING TimeLimit", ["requeue 7"]), ("COMPLETING None", [])])
def test_sigterm_requeues_once_unless_it_came_from_scancel(job, tmp_path, state, expected):
    process = job("trap 'exit 4' USR1; touch begun; for _ in {1..600}; do sleep 0.05; done", state)
    wait_for((tmp_path / "begun").exists)
    process.terminate()
    assert process.wait(60) == 4 and requeues(tmp_path) == expected


@pytest.mark.parametrize("note, expected", [("running-4", ["requeue 7_1"]), ("crash-1", ["requeue 7_1"]),
                                            ("running-5", [])])
def test_a_shard_that_died_is_requeued_for_its_own_notes_alone(job, write, tmp_path, note, expected):
    write(f"result.h5.partial/{note}", "")
    process = job("exit 1", script="shard.sbatch", arguments=["3"], SLURM_ARRAY_TASK_ID="1")
    assert process.wait(60) == 1 and requeues(tmp_path) == expected


def test_the_sites_choice_of_mpi_stands_and_attempts_are_limited(job, tmp_path):
    assert job('echo "${SLURM_MPI_TYPE:-default} $*" >step').wait(60) == 0
    step = (tmp_path / "step").read_text()
    assert step.startswith("default ") and "--max-attempts 3" in step

"""The scripts in jobs/, under a real one-node SLURM that these tests start on loopback with a key of its own."""
import time

import pytest

from conftest import BUILD, SMALL_CASE, assert_same_data, wait_for
from loopback_slurm import JOBS, running


@pytest.fixture(scope="module")
def slurm():
    with running() as cluster:
        yield cluster


@pytest.fixture
def folder(write):
    return write("my study/case.toml", SMALL_CASE.read_text()).parent


def log_of(folder):
    return "".join(path.read_text() for path in sorted(folder.glob("*.log")))


def test_a_signalled_job_requeues_itself_and_equals_the_plain_run(slurm, kluft, folder):
    result = folder / "the result.h5"
    kluft("run", folder / "case.toml", output=result, set={"realizations": 2})
    # A mesher that waits at a gate keeps the job from ending before the signal, however fast the machine is.
    gated = folder / "gated-mesher"
    gated.write_text(f'#!/bin/sh\ntrap "" USR1\nuntil [ -e open ]; do sleep 0.1; done\n'
                     f'exec "{BUILD}/bin/kluft-mesher" "$@"\n')
    gated.chmod(0o755)
    job = slurm("sbatch", "--parsable", "--ntasks=2", JOBS / "ensemble.sbatch", "case.toml", result.name, cwd=folder,
                env={"KLUFT_MESHER": str(gated)})
    wait_for(lambda: "are done already" in log_of(folder) or not slurm("squeue", "--noheader"), interval=0.05)
    slurm("scancel", "--batch", "--signal=USR1", job)  # as SLURM does before the time limit
    time.sleep(1)
    (folder / "open").touch()
    slurm.drain()
    log = log_of(folder)
    assert "stopped by SIGUSR1" in log and log.count("requeueing") == 1 and log.count("on 2 ranks") == 2, log
    assert "JobState=COMPLETED" in slurm("scontrol", "show", "job", job), log
    assert_same_data(result, kluft("run", folder / "case.toml").output)


def test_an_array_with_its_gather_equals_the_plain_run(slurm, kluft, folder):
    count = ["--set", "realizations=7"]
    slurm(JOBS / "array.sh", 3, "case.toml", "result.h5", *count, cwd=folder, env={"KLUFT_SHARD_OPTIONS": "--ntasks=1"})
    slurm.drain()
    assert "7 requested, 7 completed" in log_of(folder), log_of(folder)
    assert_same_data(folder / "result.h5", kluft("run", folder / "case.toml", *count).output)
    assert not (folder / "result.h5.partial").exists()


def test_a_lone_process_runs_in_a_step_without_mpi(slurm, folder):
    words = ["run", "case.toml", "--set", "realizations=1"]
    assert "1 completed" in slurm("srun", "--ntasks=1", "--mpi=none", BUILD / "bin" / "kluft", *words, cwd=folder)


def test_a_large_job_leaves_its_result_to_a_small_one(slurm, kluft, folder):
    count = ["--set", "realizations=3"]
    slurm("sbatch", "--ntasks=2", JOBS / "ensemble.sbatch", "case.toml", "result.h5", *count, cwd=folder,
          env={"KLUFT_GATHER_APART": "2"})
    slurm.drain()
    assert "result: result.h5" in next(folder.glob("kluft-gather-*.log")).read_text()
    assert_same_data(folder / "result.h5", kluft("run", folder / "case.toml", *count).output)


def test_a_cancelled_job_stays_cancelled(slurm, folder):
    job = slurm("sbatch", "--parsable", "--ntasks=1", JOBS / "ensemble.sbatch", "case.toml", "result.h5",
                "--set", "realizations=100000", cwd=folder)
    wait_for(lambda: "are done already" in log_of(folder), interval=0.05)
    slurm("scancel", job)
    slurm.drain()
    assert "JobState=CANCELLED" in slurm("scontrol", "show", "job", job) and "requeueing" not in log_of(folder)


def test_the_other_scripts_run_and_bad_input_is_not_requeued(slurm, folder):
    submit = ["sbatch", "--parsable", "--ntasks=2"]
    one = ["--set", "realizations=1"]
    jobs = [slurm(*submit, JOBS / f"{name}.sbatch", "case.toml", f"{name}.h5", *one, cwd=folder)
            for name in ["converge", "tempering"]]
    jobs.append(slurm(*submit, JOBS / "ensemble.sbatch", "missing.toml", "result.h5", cwd=folder))
    slurm.drain()
    endings = [slurm("scontrol", "show", "job", job).split(" ExitCode=")[1].split()[0] for job in jobs]
    assert endings == ["0:0", "0:0", "2:0"] and "requeueing" not in log_of(folder), log_of(folder)

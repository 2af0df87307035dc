"""What a cluster does to a job: file systems without locks, launchers that do not fit, kills for time and memory."""
import fcntl
import os
import shutil
import signal
import socket
import struct

import numpy as np
import pytest

from conftest import BUILD, SMALL_CASE, assert_same_data, journal_bytes, wait_for

OUTPUT = "study.h5"
NO_LOCKS = {"LD_PRELOAD": BUILD / "tests" / "libkluft-no-locks.so"}


def shard(toy, name, **options):
    return toy.start("toy", "case.toml", "--shard", name, output=OUTPUT, **options)


@pytest.mark.parametrize("files", [{}, NO_LOCKS], ids=["locks", "no locks"])
def test_shards_share_one_time_axis_whatever_their_own_pilots_find(toy, files):
    steps = [0.1, 0.2, 0.3]
    for job in [shard(toy, f"{index}/3", env={**files, "TOY_PILOT_STEP": step, "TOY_PILOT_SLEEP": 0.5})
                for index, step in enumerate(steps)]:
        job.wait()
    gathered = toy("toy", "case.toml", "--resume", output=OUTPUT, env=files)
    assert "7 are done already" in gathered.stderr
    step = gathered.read("sections/main/time")[1]
    assert step in steps
    assert_same_data(gathered.output, toy("toy", "case.toml", env={"TOY_PILOT_STEP": step}).output)


def test_journals_with_different_time_axes_are_not_joined(toy, kluft, tmp_path):
    shard(toy, "0/2").wait()
    toy("toy", "case.toml", "--shard", "1/2", output="other.h5", env={"TOY_PILOT_STEP": 0.2})
    shutil.copy(tmp_path / "other.h5.partial/journal-1", tmp_path / f"{OUTPUT}.partial/journal-2")
    assert "journal-2 has another /sections/main/time" in kluft.refuses("gather", output=OUTPUT)


def test_a_result_that_is_being_replaced_lends_no_curves_on_its_old_axis(toy):
    toy("toy", "case.toml", output=OUTPUT, env={"TOY_PILOT_STEP": 0.2})
    toy("toy", "case.toml", "--force", output=OUTPUT, env={"TOY_DEFECT": 3}, status=1)
    assert_same_data(toy("toy", "case.toml", "--resume", output=OUTPUT).output, toy("toy", "case.toml").output)


def test_a_study_that_failed_throughout_gets_a_new_pilot_when_it_is_retried(kluft):
    count, no_solver = {"realizations": 2}, ["-flow_ksp_type", "cg", "-flow_pc_type", "none", "-flow_ksp_max_it", 1]
    kluft("run", SMALL_CASE, *no_solver, set=count, output=OUTPUT, status=3)
    retried = kluft("run", SMALL_CASE, "--retry-failed", set=count, output=OUTPUT)
    assert_same_data(retried.output, kluft("run", SMALL_CASE, set=count).output)


def test_a_study_runs_and_resumes_without_locks(toy):
    run = toy("toy", "case.toml", output=OUTPUT, env=NO_LOCKS, set={"realizations": 3})
    assert "this file system has no locks" in run.stderr
    toy("toy", "case.toml", "--resume", output=OUTPUT, env=NO_LOCKS)
    assert_same_data(run.output, toy("toy", "case.toml").output)
    assert not (toy.folder / f"{OUTPUT}.partial").exists()


def test_a_shard_does_not_wait_for_one_that_is_reading_or_for_a_gather(toy):
    shard(toy, "0/2").wait()
    with open(toy.folder / f"{OUTPUT}.partial/lock", "r+") as lock:
        fcntl.fcntl(lock, fcntl.F_OFD_SETLK, struct.pack("hhqqi4x", fcntl.F_WRLCK, os.SEEK_SET, 0, 1, 0))
        assert shard(toy, "1/2").wait(timeout=30).json["realizations"]["completed"] == 3


def test_shards_that_extend_a_result_together_copy_it_and_lose_nothing(toy):
    toy("toy", "case.toml", output=OUTPUT, set={"realizations": 300})
    more = {"realizations": 330}
    jobs = [toy.start("toy", "case.toml", "--resume", "--shard", f"{index}/3", output=OUTPUT, set=more)
            for index in range(3)]
    assert all("100 are done already" in job.wait().stderr for job in jobs)
    joined = toy("toy", "case.toml", "--resume", output=OUTPUT, set=more)
    assert "330 are done already" in joined.stderr
    assert_same_data(joined.output, toy("toy", "case.toml", set=more).output)


def test_processes_that_mpi_has_not_joined_are_refused_unless_they_are_shards(toy, tmp_path):
    lone = {"SLURM_STEP_NUM_TASKS": 4, "OMPI_MCA_ess_singleton_isolated": 1, "OMPI_MCA_pml": "ob1",
            "OMPI_MCA_btl": "self"}
    assert "started 4 processes, but MPI has left each on its own" in toy.refuses("toy", "case.toml", env=lone)
    assert [path.name for path in tmp_path.iterdir()] == ["case.toml"]
    shard(toy, "0/4", env=lone).wait()


def test_a_node_without_memory_ends_the_job_before_it_fails_all_the_work(toy, kluft):
    run = toy("toy", "case.toml", output=OUTPUT, set={"realizations": 300}, env={"TOY_STARVED": 1}, status=1)
    assert f"ran out of memory on {socket.gethostname()}" in run.stderr
    assert kluft("gather", output=OUTPUT).json["realizations"]["pending"] == 291


def attempt(toy, **options):
    return toy("toy", "case.toml", "--resume", "--max-attempts", 2, *options.pop("words", []), output=OUTPUT, **options)


def test_a_realization_that_outlasts_every_job_is_given_up(toy):
    short = {"words": ["--time-limit", 1, "--grace", 0.1], "env": {"TOY_HANG": 3}}
    for _ in range(3):  # the first job did not begin with it
        assert "still running" in attempt(toy, status=4, **short).stderr
    run = attempt(toy, status=3, env=short["env"])
    assert run.read("realizations/reason")[3] == "it takes longer than a whole job (attempt 2 of 2)"
    assert_same_data(attempt(toy, words=["--retry-failed"]).output, toy("toy", "case.toml").output)


def test_jobs_that_are_too_short_for_any_realization_end_with_an_error(toy):
    short = {"words": ["--time-limit", 1, "--grace", 0.1], "env": {"TOY_SLEEP": 100}}
    attempt(toy, status=4, **short)
    assert "ask for more time" in attempt(toy, status=1, **short).stderr


def test_of_the_realizations_in_a_killed_job_the_greedy_one_is_given_up(toy):
    for _ in range(2):
        assert attempt(toy, ranks=3, env={"TOY_GREEDY": 1, "TOY_SLEEP": 100}, status=None).status != 0
    run = attempt(toy, env={"TOY_GREEDY": 1}, status=3)
    assert run.read("realizations/status").tolist() == [0, 1, 0, 0, 0, 0, 0]
    assert "lack of memory" in run.read("realizations/reason")[1]


@pytest.mark.parametrize("saved, has_result", [(20_000, True), (25_000_000, False)])
def test_a_stop_with_a_million_requested_writes_little(toy, kluft, saved, has_result):
    million = {"realizations": 1_000_000}
    job = toy.start("toy", "case.toml", output=OUTPUT, set=million, env={"TOY_SLEEP": 0.005 if has_result else 0})
    wait_for(lambda: journal_bytes(job.output) > saved)
    job.process.send_signal(signal.SIGTERM)
    stopped = job.wait(4)
    assert stopped.output.exists() == has_result and ("kluft gather" in stopped.stderr) != has_result
    done = stopped.json["realizations"]["completed"]
    assert kluft("gather", output=OUTPUT).json["realizations"]["completed"] == done
    assert stopped.output.stat().st_size < 45e6 + 2000 * done  # the curves alone would be 400 MB
    assert (stopped.read("realizations/status") == np.where(np.arange(1_000_000) < done, 0, 2)).all()
    assert np.isnan(stopped.read("sections/main/discharge")).sum() == 1_000_000 - done
    assert (stopped.read("sections/main/traces_start")[done:] == -1).all()


@pytest.mark.parametrize("settings", [{"realizations": 4}, {"realizations": 100_000, "ensemble.standard_error": 0.1}])
def test_the_result_can_be_left_to_gather(kluft, settings):
    run = kluft("run", SMALL_CASE, "--no-gather", output=OUTPUT, set=settings, ranks=2)
    assert not run.output.exists() and run.json["realizations"]["pending"] == 0
    assert_same_data(kluft("gather", output=OUTPUT).output, kluft("run", SMALL_CASE, set=settings).output)


def test_64_ranks_in_batches_equal_one(toy):
    count = {"realizations": 4000}
    # One realization is slow, so the rest of its batch is given back.
    many = toy("toy", "case.toml", set=count, ranks=64, env={"TOY_HANG": 2000, "TOY_HANG_SECONDS": 0.3})
    assert_same_data(many.output, toy("toy", "case.toml", set=count).output)

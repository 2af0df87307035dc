"""Kills, signals, full disks and second jobs cost no finished work.

KLUFT_KILL_ROUNDS=200 runs the long version of the random kills.
"""
import collections
import contextlib
import os
import random
import resource
import signal
import subprocess
import time

import pytest

from conftest import SMALL_CASE, assert_same_data, journal_bytes, wait_for

OUTPUT = "study.h5"


def partial(run):
    return run.output.with_name(OUTPUT + ".partial")


def finish(toy, *words, env=None, **options):
    """Resumes to the end, and checks that the result is that of an undisturbed run."""
    run = toy("toy", "case.toml", "--resume", *words, output=OUTPUT, env=env, **options)
    assert_same_data(run.output, toy("toy", "case.toml", env=env, set=options.get("set")).output)
    assert not partial(run).exists()
    return run


def start_working(toy, *words, env, **options):
    """A job that has saved a few realizations."""
    job = toy.start("toy", "case.toml", *words, output=OUTPUT, env=env, **options)
    wait_for(lambda: journal_bytes(job.output) > 8000)
    return job


def done_already(run):
    return int(run.stderr.split(" are done already")[0].split()[-1])


def strike(job, dice):
    """Kills the whole job, one of its ranks or one of its meshers. Gives which, or None if that had ended."""
    victim = dice.choice(["job", "kluft", "kluft-mesher"])
    alive = job.processes("kluft" if victim == "job" else victim)
    if not alive or job.process.poll() is not None:
        return None
    if victim == "job":
        job.kill()
        return victim
    with contextlib.suppress(ProcessLookupError):
        os.kill(dice.choice(alive), signal.SIGKILL)
        return victim
    return None


def test_random_kills_change_nothing(kluft):
    wanted, dice = int(os.environ.get("KLUFT_KILL_ROUNDS", 6)), random.Random(1)
    each = kluft("run", SMALL_CASE, set={"realizations": 4}).read("timings/wall").mean()
    kills, count = collections.Counter(), {"realizations": 0}
    while kills.total() < wanted:
        # The study grows by a little each time, so kills also strike while a result is written or read back.
        count["realizations"] += 4
        saved = journal_bytes(kluft.folder / OUTPUT)
        shares = dice.choice([[[]], [["--shard", "0/2"], ["--shard", "1/2"]]])
        jobs = [kluft.start("run", SMALL_CASE, "--resume", *share, output=OUTPUT, set=count,
                            ranks=dice.choice([None, 2, 3] if not share else [None, 2])) for share in shares]
        wait_for(lambda: journal_bytes(jobs[0].output) != saved or jobs[0].process.poll() is not None)
        for job in jobs:
            time.sleep(dice.uniform(0, 4 * each))
            if victim := strike(job, dice):
                kills[victim, "shard" if len(jobs) > 1 else "whole"] += 1
        for job in jobs:
            # Open MPI's mpirun now and then waits for ever after its last rank has died.
            with contextlib.suppress(subprocess.TimeoutExpired):
                job.process.wait(30)
            job.kill()
            run = job.wait(None)
            own = [line for line in run.stderr.splitlines() if line.startswith("kluft: ")]
            assert not any("kluft: error" in line or "failed" in line for line in own), run.stderr
    print(kills, count)
    resumed = kluft("run", SMALL_CASE, "--resume", output=OUTPUT, set=count, ranks=2)
    assert_same_data(resumed.output, kluft("run", SMALL_CASE, set=count).output)


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGSTOP], ids=["killed", "hung"])
def test_a_mesher_that_is_killed_or_hangs_is_replaced(kluft, number):
    settings = {"mesh.time_limit": 1}
    job = kluft.start("run", SMALL_CASE, set=settings)
    wait_for(lambda: journal_bytes(job.output) > 0)
    for mesher in job.processes("kluft-mesher"):
        with contextlib.suppress(ProcessLookupError):
            os.kill(mesher, number)
    run = job.wait()
    assert "the mesher" in run.stderr
    assert_same_data(run.output, kluft("run", SMALL_CASE, set=settings).output)


@pytest.mark.parametrize("number, ranks", [(signal.SIGTERM, None), (signal.SIGINT, None), (signal.SIGUSR1, 3)])
def test_a_signal_to_one_rank_stops_all_cleanly(toy, number, ranks):
    count = {"realizations": 3000}
    job = start_working(toy, env={"TOY_SLEEP": 0.02}, set=count, ranks=ranks)
    os.kill(job.processes("kluft-toy")[-1], number)
    stopped = job.wait(4)
    assert f"stopped by {number.name}" in stopped.stderr
    completed = stopped.json["realizations"]["completed"]
    assert 0 < completed == sum(stopped.read("realizations/status") == 0) < 3000
    assert done_already(finish(toy, set=count)) == completed


def test_long_realizations_resume_from_checkpoints_on_other_teams(toy):
    count, steps = {"realizations": 1}, {"TOY_STEPS": 3000, "TOY_TEAM": 2}
    job = toy.start("toy", "case.toml", "--checkpoint-interval", 0.02, output=OUTPUT, set=count, ranks=2,
                    env={**steps, "TOY_SLEEP": 0.01})
    wait_for((partial(job) / "checkpoint-0").exists)
    job.kill()
    job.wait(None)
    assert finish(toy, set=count, env=steps).read("timings/first_step")[0] > 0


def test_the_time_limit_saves_a_checkpoint(toy):
    count, steps = {"realizations": 1}, {"TOY_STEPS": 3000}
    stopped = toy("toy", "case.toml", "--time-limit", "0:01", output=OUTPUT, set=count, status=4,
                  env={**steps, "TOY_SLEEP": 0.01})
    assert "stopped by the time limit" in stopped.stderr
    assert finish(toy, set=count, env=steps).read("timings/first_step")[0] > 0


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_realization_that_will_not_stop_is_left_behind(toy, ranks):
    count = {"realizations": 3000}
    job = start_working(toy, "--grace", 0.2, set=count, ranks=ranks, env={"TOY_HANG": 9, "TOY_SLEEP": 0.001})
    wait_for(lambda: "née 8".encode() in (partial(job) / "journal-1").read_bytes())
    time.sleep(0.3)
    os.kill(job.process.pid, signal.SIGUSR1)
    assert "still running" in job.wait(4, timeout=60).stderr
    assert done_already(finish(toy, set=count)) >= 9


def test_a_busy_rank_0_keeps_nobody_waiting(toy):
    # Rank 0 asks for work without a message, so it nearly always gets realization 0.
    job = toy.start("toy", "case.toml", output=OUTPUT, set={"realizations": 300}, ranks=2,
                    env={"TOY_HANG": 0, "OMPI_MCA_btl": "self,tcp"})
    wait_for(lambda: journal_bytes(job.output) > 250_000, timeout=60)


def test_a_finished_study_is_extended_but_not_cut(toy):
    toy("toy", "case.toml", output=OUTPUT)
    for fewer in [{"realizations": 3}, {"ensemble.standard_error": 0.9, "ensemble.min_realizations": 3}]:
        assert "keep only the first 3" in toy.refuses("toy", "case.toml", "--resume", output=OUTPUT, set=fewer)
    assert not (toy.folder / f"{OUTPUT}.partial").exists()
    assert done_already(finish(toy, set={"realizations": 12}, ranks=2)) == 7


def test_failures_stay_until_they_are_retried(toy):
    toy("toy", "case.toml", output=OUTPUT, env={"TOY_FAIL": 2}, status=3)
    assert toy("toy", "case.toml", "--resume", output=OUTPUT, status=3).read("realizations/reason")[2] == "a bad sample"
    assert done_already(finish(toy, "--retry-failed")) == 6


def test_a_realization_that_crashes_is_not_tried_for_ever(toy):
    crash = {"output": OUTPUT, "env": {"TOY_CRASH": 3}}
    toy("toy", "case.toml", status=-signal.SIGABRT, **crash)
    resumed = toy("toy", "case.toml", "--resume", status=3, **crash)
    assert resumed.read("realizations/reason")[3] == "it crashed the program with SIGABRT"
    finish(toy, "--retry-failed")


def test_a_changed_case_is_refused_with_the_change(toy):
    before = toy("toy", "case.toml", output=OUTPUT).output.read_bytes()
    assert "seed was 1 and is now 2" in toy.refuses("toy", "case.toml", "--resume", output=OUTPUT, set={"seed": 2})
    assert "realization 1 alone" in toy.refuses("toy", "case.toml", "--resume", "--realization", 1, output=OUTPUT)
    assert (toy.folder / OUTPUT).read_bytes() == before


def test_a_second_job_is_turned_away_but_a_dead_one_blocks_nobody(toy):
    count = {"realizations": 3000}
    job = start_working(toy, env={"TOY_SLEEP": 0.02}, set=count)
    assert "another job is working" in toy.refuses("toy", "case.toml", "--force", output=OUTPUT)
    job.kill()
    job.wait(None)
    assert "--resume" in toy.refuses("toy", "case.toml", output=OUTPUT)
    assert done_already(finish(toy, set=count)) > 0


@pytest.mark.parametrize("damage", ["truncated", "overwritten"])
def test_a_damaged_journal_loses_only_the_damaged_entry(toy, damage):
    journal = partial(toy("toy", "case.toml", "--shard", "0/1", output=OUTPUT)) / "journal-1"
    data = journal.read_bytes()
    middle = len(data) // 2
    journal.write_bytes(data[:-100] if damage == "truncated" else data[:middle] + b"?" + data[middle + 1:])
    resumed = finish(toy)
    assert "truncated or damaged" in resumed.stderr and done_already(resumed) == 6


@pytest.mark.parametrize("damaged", [OUTPUT, OUTPUT + ".partial/journal-1"])
def test_the_result_and_the_journal_stand_in_for_each_other(toy, damaged):
    count = {"realizations": 3000}
    job = start_working(toy, env={"TOY_SLEEP": 0.02}, set=count)
    job.process.terminate()
    completed = job.wait(4).json["realizations"]["completed"]
    os.truncate(toy.folder / damaged, 100)
    assert done_already(finish(toy, set=count)) == completed


@pytest.mark.parametrize("room, saved", [(20_000, range(1, 7)), (90_000, [7])], ids=["journal", "result"])
def test_a_full_disk_is_reported_and_loses_nothing(kluft, room, saved):
    count = {"realizations": 7}
    full = kluft("run", SMALL_CASE, output=OUTPUT, set=count, status=1,
                 preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    assert "cannot write study.h5" in full.stderr and "File too large" in full.stderr and "--resume" in full.stderr
    assert not full.output.exists()
    resumed = kluft("run", SMALL_CASE, "--resume", output=OUTPUT, set=count)
    assert done_already(resumed) in saved
    assert_same_data(resumed.output, kluft("run", SMALL_CASE, set=count).output)

"""A mesher that crashes, is killed or hangs costs no more than the realization at hand. A broken one ends the job."""
import os
import resource
import signal
import socket

import pytest

from conftest import BUILD, SMALL_CASE, assert_same_data, journal_bytes, wait_for

QUICK = {"realizations": 4, "transport.scheme": "none", "mesh.tolerance": "", "mesh.size": 0.5,
         "network.box.max": "[8, 5]"}
# Stands between kluft and the real mesher, and does something else to the jobs that are numbered in FAULTY.
RELAY = """#!/usr/bin/python3
import os, pathlib, socket, struct, subprocess, time
def take(end):
    head = end.recv(8, socket.MSG_WAITALL)
    return head + end.recv(struct.unpack("Q", head)[0], socket.MSG_WAITALL) if head else os._exit(0)
near, far = socket.socketpair()
subprocess.Popen(["{mesher}", "--serve"], preexec_fn=lambda: os.dup2(far.fileno(), 3), close_fds=False)
kluft, tally = socket.socket(fileno=3), pathlib.Path("jobs")
while job := take(kluft):
    tally.write_text("." * (number := 1 + (len(tally.read_text()) if tally.exists() else 0)))
    if number not in {faulty}:
        near.sendall(job)
        kluft.sendall(take(near))
    elif "{fault}" == "crash":
        reply = struct.pack("=iQ7sQQ", 1, 7, b"crashed", 0, 0)
        kluft.sendall(struct.pack("Q", len(reply)) + reply)
    elif "{fault}" == "hang":
        time.sleep(100)
    else:
        os._exit(9)
"""


@pytest.fixture
def faulty(write):
    def environment(fault, jobs):
        path = write("mesher", RELAY.format(mesher=BUILD / "bin" / "kluft-mesher", fault=fault, faulty=list(jobs)))
        path.chmod(0o755)
        return {"KLUFT_MESHER": path}

    return environment


def test_a_mesher_that_hangs_is_replaced_and_changes_nothing(kluft, inputs, faulty):
    run = kluft("run", inputs / "demo.toml", set={**QUICK, "mesh.time_limit": 0.5}, env=faulty("hang", [2]))
    assert "did not answer within its time limit; meshing again" in run.stderr
    assert_same_data(run.output, kluft("run", inputs / "demo.toml", set=QUICK).output)


def test_a_mesher_that_is_killed_is_replaced_and_changes_nothing(kluft, inputs):
    options = {**QUICK, "realizations": 16, "mesh.size": 0.1}
    job = kluft.start("run", inputs / "demo.toml", set=options)
    wait_for(lambda: journal_bytes(job.output) > 0)
    for process in job.processes("kluft-mesher"):
        try:
            os.kill(process, signal.SIGKILL)
        except ProcessLookupError:
            pass
    assert "the mesher was killed" in job.wait().stderr
    assert_same_data(job.output, kluft("run", inputs / "demo.toml", set=options).output)


def test_a_mesher_that_keeps_dying_fails_one_realization_which_can_be_retried(kluft, inputs, faulty):
    run = kluft("run", inputs / "demo.toml", set=QUICK, env=faulty("exit", [2, 3, 4]), status=3)
    assert run.json["realizations"]["completed"] == 3 and "3 times in a row" in run.read("realizations/reason")[1]
    kluft("run", inputs / "demo.toml", "--resume", "--retry-failed", set=QUICK, output=run.output)
    assert_same_data(run.output, kluft("run", inputs / "demo.toml", set=QUICK).output)


def test_a_crash_moves_down_the_ladder_and_is_recorded(kluft, inputs, faulty):
    run = kluft("run", inputs / "demo.toml", set=QUICK, env=faulty("crash", [1, 2, *range(4, 10)]), status=3)
    assert list(run.read("sections/main/repair/retries")[[0, 2]]) == [2, 0]
    assert "meshing failed in all 6 attempts; the first: crashed" in run.read("realizations/reason")[1]


@pytest.fixture
def wrapped(write):
    """A mesher that is started through some lines of shell."""
    def environment(lines):
        path = write("wrapped", f'#!/bin/bash\n{lines}\nexec "{BUILD}/bin/kluft-mesher" "$@"\n')
        path.chmod(0o755)
        return {"KLUFT_MESHER": path}

    return environment


def test_a_node_whose_mesher_cannot_load_ends_the_job_and_fails_nothing(kluft, wrapped):
    # Rank 1 is the second of mpirun's children, and its variables do not reach the mesher.
    broken = wrapped('if grep -qz ^OMPI_COMM_WORLD_RANK=1 /proc/$PPID/environ; then\n'
                     'echo "libGLU.so.1: cannot open shared object file" >&2; exit 127; fi')
    run = kluft("run", SMALL_CASE, ranks=2, env=broken, status=1)
    assert f"does not work on {socket.gethostname()}" in run.stderr and "libGLU.so.1: cannot open" in run.stderr
    assert kluft("gather", output=run.output).json["realizations"]["failed"] == 0
    assert_same_data(kluft("run", SMALL_CASE, "--resume", output=run.output).output, kluft("run", SMALL_CASE).output)


@pytest.mark.parametrize("fault, jobs", [("exit", [1, 2, 3]), ("crash", range(1, 200))])
def test_a_pilot_never_guesses_because_of_its_mesher(kluft, faulty, tmp_path, fault, jobs):
    kluft("run", SMALL_CASE, "--shard", "0/2", env=faulty(fault, jobs), status=1)
    assert not list(tmp_path.glob("*.partial/journal*"))


def test_a_mesher_of_another_build_is_refused(kluft, wrapped):
    run = kluft("run", SMALL_CASE, env=wrapped("set -- --serve 0.0.1-0badf00d"), status=1)
    assert "it is of the build" in run.stderr and "0badf00d" in run.stderr


def test_the_launchers_variables_do_not_reach_the_mesher(kluft, wrapped):
    like_mpi_init = wrapped("if env | grep -qE '^(PMIX?_RANK|OMPI_COMM_WORLD_SIZE|SLURM_PROCID)='; then exit 1; fi")
    kluft("run", SMALL_CASE, set={"realizations": 2}, ranks=2, env={**like_mpi_init, "SLURM_PROCID": 0})


def test_the_time_limit_fails_a_realization_and_never_changes_its_mesh(kluft, inputs):
    large = {**QUICK, "realizations": 1, "network.box.max": "[150, 150]", "mesh.size": 1, "mesh.time_limit": 1}
    run = kluft("run", inputs / "demo.toml", set=large, status=3)
    assert run.read("realizations/reason")[0] == "Gmsh exceeded mesh.time_limit of 1 s; raise it"


def test_the_stored_cpu_time_includes_the_meshers(kluft, inputs):
    def used():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = used()
    large = {**QUICK, "realizations": 1, "network.box.max": "[50, 50]", "mesh.size": 1}
    run = kluft("run", inputs / "demo.toml", set=large)
    assert 0.6 < run.read("timings/total").sum() / (used() - before) <= 1

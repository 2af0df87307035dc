"""The scripts in jobs/, under a real one-node SLURM that these tests start on loopback with a key of its own."""
import os
import pathlib
import shutil
import socket
import subprocess
import tempfile
import time

import pytest

from conftest import BUILD, MPI_ENVIRONMENT, SMALL_CASE, SOURCE, assert_same_data, wait_for

JOBS = SOURCE / "jobs"
CONFIGURATION = """
ClusterName=kluft
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket,cred_expire=5
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
TmpFS={folder}
MailProg=/bin/true
MpiDefault=pmix
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0,sched_min_interval=0
SlurmdParameters=config_overrides
ReturnToService=2
NodeName={host} NodeAddr=127.0.0.1 CPUs=4 RealMemory=100000
PartitionName=all Nodes=ALL Default=YES State=UP
"""


def free_ports():
    with socket.socket() as first, socket.socket() as second:
        for each in first, second:
            each.bind(("127.0.0.1", 0))
        return [each.getsockname()[1] for each in (first, second)]


class Slurm:
    def __init__(self, folder):
        self.folder, self.daemons = folder, []
        outside = ("SLURM", "SBATCH", "SRUN")
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith(outside)}
        self.environment.update(MPI_ENVIRONMENT, SLURM_CONF=str(folder / "slurm.conf"), PATH=search_path(),
                                KLUFT=str(BUILD / "bin" / "kluft"), KLUFT_JOBS=str(JOBS))

    def start(self):
        folder, host = self.folder, socket.gethostname().split(".")[0]
        folder.chmod(0o755)
        (folder / "slurm.conf").write_text(CONFIGURATION.format(host=host, ports=free_ports(), folder=folder))
        (folder / "munge.key").touch(0o600)
        (folder / "munge.key").write_bytes(os.urandom(128))
        self.daemon("munged", "--foreground", *(f"--{name}={folder}/munge.{name.removesuffix('-file')}"
                                                for name in ["key-file", "socket", "pid-file", "seed-file"]))
        wait_for((folder / "munge.socket").exists, timeout=30)
        self.daemon("slurmctld", "-D", "-i")
        self.daemon("slurmd", "-D", "-N", host)
        wait_for(lambda: self("sinfo", "--noheader", "--format=%t", check=False) == "idle", timeout=60)

    def daemon(self, *words):
        with open(self.folder / f"{words[0]}.log", "w") as log:
            self.daemons.append(subprocess.Popen(words, env=self.environment, stdin=subprocess.DEVNULL, stdout=log,
                                                 stderr=subprocess.STDOUT))

    def stop(self):
        try:
            if len(self.daemons) == 3 and self("squeue", "--noheader", check=False):
                self("scancel", "--partition=all")
                self.drain()
        finally:
            for daemon in reversed(self.daemons):
                daemon.terminate()
                daemon.wait()

    def __call__(self, *words, cwd=None, check=True, env=None):
        run = subprocess.run([str(word) for word in words], cwd=cwd, env={**self.environment, **(env or {})},
                             capture_output=True, text=True, timeout=60)
        assert run.returncode == 0 or not check, run.stderr
        return run.stdout.strip()

    def drain(self):
        wait_for(lambda: not self("squeue", "--noheader"), timeout=300, interval=0.2)


def search_path():
    return os.environ["PATH"] + ":/usr/sbin"


@pytest.fixture(scope="module")
def slurm():
    if missing := [name for name in ["munged", "slurmctld", "slurmd", "sbatch"]
                   if not shutil.which(name, path=search_path())]:
        pytest.skip(f"SLURM is not installed here: no {', '.join(missing)}")
    if os.geteuid() != 0:
        pytest.skip("a private SLURM needs root")
    # SLURM's daemons listen at the address of the host's name.
    if socket.gethostbyname(socket.gethostname()) != "127.0.0.1":
        pytest.skip("the host's name does not resolve to 127.0.0.1, so SLURM cannot be kept to loopback")
    with tempfile.TemporaryDirectory(prefix="kluft-slurm-") as folder:
        cluster = Slurm(pathlib.Path(folder))
        try:
            cluster.start()
            yield cluster
        finally:
            cluster.stop()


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

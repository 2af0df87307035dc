"""A real one-node SLURM for the tests, on loopback and with a key of its own."""
import contextlib
import os
import pathlib
import shutil
import socket
import subprocess
import tempfile

import pytest

from conftest import BUILD, MPI_ENVIRONMENT, SOURCE, wait_for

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


def outside_any_job():
    """The environment, less what a real cluster may have put there."""
    return {name: value for name, value in os.environ.items() if not name.startswith(("SLURM", "SBATCH", "SRUN"))}


class Slurm:
    def __init__(self, folder):
        self.folder, self.daemons = folder, []
        self.environment = outside_any_job()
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


@contextlib.contextmanager
def running():
    """Gives the cluster, or skips the test where none can be started."""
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

"""Fixtures that drive the built programs as a user does.

    def test_something(kluft, inputs):
        run = kluft("run", inputs / "wall.toml", ranks=2, set={"mesh.size": 0.1})
        assert run.json["sections"]["main"]["discharge"]["mean"] > 0
        assert_same_data(run.output, kluft("run", inputs / "wall.toml", set={"mesh.size": 0.1}).output)

Plain functions are imported with `from conftest import ...`.
"""
import dataclasses
import itertools
import json
import os
import pathlib
import signal
import subprocess
import time

import h5py
import pytest

SOURCE = pathlib.Path(__file__).resolve().parents[2]
BUILD = pathlib.Path(os.environ.get("KLUFT_BUILD_DIR", SOURCE / "build")).resolve()
SMALL_CASE = SOURCE / "tests" / "system" / "small.toml"
STUDIES = {"run", "converge", "generate", "connectivity", "calibrate", "seismic", "validate", "infer", "toy"}
MPIRUN = ["mpirun", "--oversubscribe", "--bind-to", "none"]
MPI_ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_pml": "ob1",  # spares every start the search for a cluster's networks
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_tcp_if_include": "lo",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",  # else mpirun lingers for seconds after a status other than 0
}


@dataclasses.dataclass
class Run:
    status: int
    stdout: str
    stderr: str
    output: pathlib.Path | None

    @property
    def json(self):
        return json.loads(self.stdout)

    def read(self, path):
        """A dataset of the result; text as str."""
        with h5py.File(self.output) as file:
            dataset = file[path]
            return dataset.asstr()[()] if h5py.check_string_dtype(dataset.dtype) else dataset[()]


class Job:
    """A program that is running."""

    def __init__(self, words, folder, environment, output, **popen):
        self.output = output
        self.process = subprocess.Popen(
            words, cwd=folder, env=environment, text=True, errors="replace", start_new_session=True,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **popen)

    def processes(self, name=None):
        """The ids of the job's processes, which share its session, or of those with this name."""
        found = []
        for stat in pathlib.Path("/proc").glob("[0-9]*/stat"):
            try:
                head, tail = stat.read_text().rsplit(")", 1)
            except OSError:
                continue
            if int(tail.split()[3]) == self.process.pid and name in (None, head.split("(", 1)[1]):
                found.append(int(stat.parent.name))
        return sorted(found)

    def kill(self):
        """SIGKILL for the launcher, the ranks and their helpers."""
        for process in self.processes():
            try:
                os.kill(process, signal.SIGKILL)
            except ProcessLookupError:
                pass

    def wait(self, status=0, timeout=600):
        try:
            stdout, stderr = self.process.communicate(timeout=timeout)
        except subprocess.TimeoutExpired:
            self.kill()
            pytest.fail(f"still running after {timeout} s: {self.process.args}\n{self.process.communicate()[1]}")
        assert status in (None, self.process.returncode), f"status {self.process.returncode}\n{stderr}"
        return Run(self.process.returncode, stdout, stderr, self.output)


class Program:
    """Runs a program in the test's own folder."""

    def __init__(self, path, folder):
        self.path, self.folder, self.jobs = path, folder, []
        self.numbers = itertools.count(1)

    def start(self, command, *arguments, ranks=None, set=None, output=None, json=True, env=None, **popen):
        """`ranks` uses mpirun. `set` holds values or TOML text by key. A study's output is a new file unless given."""
        words = [self.path, command, *arguments]
        for key, value in (set or {}).items():
            words += ["--set", f"{key}={str(value).lower() if isinstance(value, bool) else value}"]
        if output is None and command in STUDIES and "--output" not in words:
            output = f"result-{next(self.numbers)}.h5"
        if output:
            words += ["--output", output]
        if json:
            words.append("--json")
        if ranks:
            words = [*MPIRUN, "-n", ranks, *words]
        environment = {**os.environ, **(MPI_ENVIRONMENT if ranks else {})}
        environment.update({name: str(value) for name, value in (env or {}).items()})
        self.jobs.append(
            Job([str(word) for word in words], self.folder, environment, output and self.folder / output, **popen))
        return self.jobs[-1]

    def __call__(self, *arguments, status=0, timeout=600, **options):
        """Runs to the end and checks the exit status, unless `status` is None."""
        return self.start(*arguments, **options).wait(status, timeout)

    def refuses(self, *arguments, **options):
        """The one error message with which the program refuses its input."""
        run = self(*arguments, status=2, **options)
        assert run.stdout == "" and run.stderr.count("kluft: error: ") == 1, run.stderr
        return run.stderr.split("kluft: error: ")[1]

    def close(self):
        for job in self.jobs:
            if job.process.returncode is None:
                job.kill()
                job.wait(None)


def approx(expected, rel=None, abs=0.0, **options):
    """As pytest's, less its hidden absolute tolerance of 1e-12, which would swallow a permeability whole."""
    return pytest.approx(expected, rel=(0 if abs else 1e-6) if rel is None else rel, abs=abs, **options)


def datasets(path, group="sections"):
    """The shape and bits of every dataset under a group, by path."""
    found = {}

    def add(name, item):
        if isinstance(item, h5py.Dataset):
            value = item[()]
            if h5py.check_string_dtype(item.dtype):
                found[name] = (item.shape, list(value) if item.shape else value)
            else:
                found[name] = (item.shape, value.tobytes())

    with h5py.File(path) as file:
        file[group].visititems(add)
    return found


def assert_same_data(first, second, group="sections"):
    """Two results agree bit for bit under a group."""
    a, b = datasets(first, group), datasets(second, group)
    assert a and a.keys() == b.keys()
    assert [name for name in a if a[name] != b[name]] == []


def wait_for(condition, timeout=120, interval=0.01):
    """Polls until `condition` gives something true, and returns that."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(interval)
    return value


def journal_bytes(output):
    """How much the jobs that work on a result have saved."""
    try:
        return sum(path.stat().st_size for path in pathlib.Path(f"{output}.partial").glob("journal-*"))
    except FileNotFoundError:
        return 0


@pytest.fixture
def program(tmp_path):
    """Makes a Program from a name in the build's bin, or from a whole path."""
    made = []

    def make(name):
        made.append(Program(BUILD / "bin" / name, tmp_path))
        return made[-1]

    yield make
    for each in made:
        each.close()


@pytest.fixture
def kluft(program):
    return program("kluft")


@pytest.fixture
def toy(program, write):
    """The program of toy_main.cpp, with a case.toml for it."""
    write("case.toml", "realizations = 7\n")
    return program("kluft-toy")


@pytest.fixture
def write(tmp_path):
    """Writes a file in the test's folder and gives its path."""
    def write_file(name, text):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return path

    return write_file


@pytest.fixture(scope="session")
def inputs():
    return SOURCE / "inputs"


@pytest.fixture(scope="session")
def validation_data():
    """The folder of public validation data; skips the test without it."""
    folder = os.environ.get("KLUFT_VALIDATION_DATA")
    if not folder:
        pytest.skip("KLUFT_VALIDATION_DATA is not set")
    return pathlib.Path(folder)

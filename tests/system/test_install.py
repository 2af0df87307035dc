"""The installed program, package and library work outside the checkout, in a folder whose name has a space."""
import shutil
import subprocess

import pytest

from conftest import BUILD, SOURCE, approx, assert_same_data
from gis_files import dxf

QUICK = {"mesh.size": 0.2, "transport.steps": 50}
FIT = """
import kluft, numpy, pathlib, scipy.optimize
case, quick = "inputs/wall.toml", {"mesh.size": 0.2, "transport.scheme": "none", "transport.end_time": None,
                                   "transport.steps": None}
measured = kluft.run(case, {**quick, "fractures.aperture": 3e-4}, "truth.h5").section()["discharge"][0]
traces = numpy.loadtxt("inputs/wall.csv", delimiter=",", skiprows=1)
assert len(kluft.generate(case, set={"network.traces": pathlib.Path("map.dxf")})) == 1
print(scipy.optimize.brentq(lambda b: kluft.simulate(traces, case, set=quick, aperture=b).discharge - measured,
                            1e-5, 1e-3, xtol=1e-9))
"""


def shell(*words, **options):
    run = subprocess.run([str(word) for word in words], capture_output=True, text=True, **options)
    assert run.returncode == 0, run.stdout + run.stderr
    return run.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("install") / "my programs"
    shell("cmake", "--install", BUILD, "--prefix", folder)
    return folder


def check_main_job(program, kluft, prefix):
    installed = program(prefix / "bin" / "kluft")("run", prefix / "share/kluft/inputs/wall.toml", set=QUICK)
    assert_same_data(installed.output, kluft("run", SOURCE / "inputs/wall.toml", set=QUICK, output="built.h5").output)
    assert "main-realizations" in program(prefix / "bin" / "kluft")("report", installed.output).json["figures"]
    drawing = installed.output.with_name("map.dxf")
    drawing.write_text(dxf({"joints": [[(0, 0), (3, 4)]]}))
    assert program(prefix / "bin" / "kluft")("analyze", drawing).json["trace_length"] == 5
    assert (prefix / "share/kluft/jobs/array.sh").stat().st_mode & 0o111


def test_the_installed_program_runs_the_main_job(program, kluft, prefix):
    check_main_job(program, kluft, prefix)


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="a .deb needs dpkg-dev")
def test_the_debian_package_runs_the_main_job(program, kluft, tmp_path):
    shell("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path / "package", cwd=tmp_path)
    [package] = (tmp_path / "package").glob("kluft_*.deb")
    depends = shell("dpkg-deb", "--field", package, "Depends")
    assert "libpetsc" in depends and "libgmsh" in depends and "libgdal" in depends
    shell("dpkg-deb", "--extract", package, tmp_path / "the root")
    usr = tmp_path / "the root" / "usr"
    check_main_job(program, kluft, usr)
    assert (usr / "share/man/man1/kluft.1").is_file() and (usr / "share/bash-completion/completions/kluft").is_file()
    if list(BUILD.glob("lib/kluft/_core*")):
        (tmp_path / "inputs").symlink_to(usr / "share/kluft/inputs")
        fitted = shell("/usr/bin/python3", "-B", "-c", FIT, cwd=tmp_path,
                       env={"PYTHONPATH": usr / "lib/python3/dist-packages", "PATH": "/usr/bin:/bin"})
        assert float(fitted) == approx(3e-4, rel=1e-4)


@pytest.fixture(scope="module")
def examples(prefix, tmp_path_factory):
    """Built with AddressSanitizer, which then watches the heap of the library and of PETSc too."""
    build = tmp_path_factory.mktemp("examples")
    shell("cmake", "-S", SOURCE / "tests/install", "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}",
          "-DCMAKE_CXX_FLAGS=-fsanitize=address")
    shell("cmake", "--build", build)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ASAN_OPTIONS", "detect_leaks=0")  # Open MPI keeps some memory to the end
        yield build


def test_the_manuals_example_simulates_traces_made_in_memory(kluft, examples, write):
    source = (SOURCE / "tests/install/simulate.cpp").read_text()
    assert source in (SOURCE / "docs/library.md").read_text() and len(source.splitlines()) <= 30
    narrow, mass, wide, _ = [line.split() for line in shell(examples / "simulate").splitlines()]
    write("map.csv", "id,x,y,aperture\n1,0,4,1e-4\n1,6,6,1e-4\n1,10,5,1e-4\n2,2,1,3e-4\n2,7,9,3e-4\n")
    case = write("case.toml", """
        network.traces = "map.csv"
        domain = { min = [0, 0], max = [10, 10] }
        matrix = { permeability = 1e-15, porosity = 0.05, diffusion = 1e-10 }
        boundary = { left.pressure = 1e4, right.pressure = 0 }""")
    same = kluft("run", case).json["sections"]["main"]
    assert [float(narrow[0]), float(narrow[5])] == approx([same["discharge"]["mean"], same["t50"]["mean"]], rel=1e-5)
    assert float(wide[0]) > 4 * float(narrow[0]) and float(mass[0]) == approx(1, rel=1e-3)


def test_the_first_releases_example_runs_two_commands_in_one_process(kluft, prefix, examples, tmp_path):
    example, case = examples / "example", prefix / "share/kluft/inputs/wall.toml"
    narrow, wide = (float(line.removesuffix(" m2/s")) for line in shell(example, case, cwd=tmp_path).splitlines())
    assert narrow == approx(kluft("run", case).json["sections"]["main"]["discharge"]["mean"], rel=1e-5)
    assert wide > narrow
    again = subprocess.run([example, case], cwd=tmp_path, capture_output=True, text=True)
    assert again.returncode == 2 and "exists" in again.stderr

"""The Python package gives what the program gives."""
import concurrent.futures
import os
import pickle
import re
import subprocess
import sys
import tomllib

import numpy as np
import pytest

from conftest import BUILD, MPI_ENVIRONMENT, SMALL_CASE, SOURCE, approx, assert_same_data

sys.path.insert(0, str(BUILD / "share/kluft/python"))
import kluft as package  # noqa: E402

needs_bindings = pytest.mark.skipif(not list(BUILD.glob("lib/kluft/_core*")), reason="the bindings were not built")
pytestmark = pytest.mark.filterwarnings("ignore::kluft.KluftWarning")

SLOT = {"domain": {"min": [0, 0], "max": [10, 2]}, "matrix": {"permeability": 0}, "fractures": {"aperture": "0.1 mm"},
        "boundary": {"left": {"pressure": 1000}, "right.pressure": 0}, "mesh": {"size": 1.0}}
MPI = {**MPI_ENVIRONMENT, "OMPI_MCA_rmaps_base_oversubscribe": "1"}
ACROSS = [[0, 1, 10, 1]]


def cubic_law(aperture):
    return aperture ** 3 / 12 / 1e-3 * 1000 / 10


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def script(text, **options):
    """Runs in an interpreter of its own."""
    environment = {**os.environ, **MPI, "PYTHONPATH": str(BUILD / "share/kluft/python")}
    run = subprocess.run([sys.executable, "-B", "-c", text], env=environment, capture_output=True, text=True,
                         timeout=300, **options)
    assert run.returncode == 0, run.stderr
    return run.stdout


def test_run_gives_the_programs_result(kluft, monkeypatch):
    same = kluft("run", SMALL_CASE, set={"realizations": 3, "fractures.aperture": 2e-4})
    for name, value in MPI.items():
        monkeypatch.setenv(name, value)
    with package.run(SMALL_CASE, set={"realizations": np.int64(3), "fractures.aperture": "0.2 mm"}, ranks=2) as result:
        assert_same_data(result.path, same.output)
        assert result.path.name == "small.h5" and result.summary["sections"] == same.json["sections"]
        data = result.to_xarray()
        assert data.breakthrough.dims == ("realization", "time") and data.t50.units == "s"
        assert list(data.discharge) == list(same.read("sections/main/discharge"))
    with pytest.raises(package.InputError, match="small.h5 exists"):
        package.run(SMALL_CASE)
    with pytest.raises(package.InputError, match="fractures.aperture: must be above 0, not -1$"):
        package.run(SMALL_CASE, {"fractures.aperture": -1}, "other.h5", ranks=2)


def test_a_dict_is_a_case_that_resumes_and_names_files_from_the_working_folder(tmp_path):
    (tmp_path / 'my "map".csv').write_text("x0,y0,x1,y1\n0,1,10,1\n")
    case = {**SLOT, "network": {"traces": 'my "map".csv'},
            "uncertain": {"fractures.aperture": {"distribution": "uniform", "min": 1e-4, "max": 2e-4}}}
    package.run(case, quiet=True).close()
    data = package.run(case, {"realizations": 4}, resume=True).to_xarray()
    assert data.discharge.values == approx(cubic_law(data["fractures.aperture"].values), rel=1e-9)
    assert len(data.realization) == 4 and sorted(os.listdir()) == ["case.h5", 'my "map".csv']
    assert package.command("export", "case.h5", output="flow.vtu")["recomputed"]
    with pytest.raises(package.InputError, match="^case:4: .*porosity"):
        package.run({**case, "boundary": {"porosity": 1}}, output="bad.h5")


def test_an_interrupt_keeps_the_finished_work():
    assert script(f"""if True:
        import glob, os, signal, threading, time, kluft
        def interrupt():
            while sum(map(os.path.getsize, glob.glob("small.h5.partial/journal-*"))) < 50000:
                time.sleep(0.01)
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        threading.Thread(target=interrupt).start()
        try:
            kluft.run({str(SMALL_CASE)!r}, {{"realizations": 10000}})
        except KeyboardInterrupt:
            print(0 < len(kluft.load("small.h5").completed()) < 10000)""") == "True\n"


def test_analyze_takes_arrays_as_it_takes_files(kluft, inputs):
    traces = np.loadtxt(inputs / "wall.csv", delimiter=",", skiprows=1)
    found, same = package.analyze(traces), kluft("analyze", inputs / "wall.csv").json
    assert found["trace_length"] == same["trace_length"] and found["directions"] == same["directions"]
    half = package.analyze([[-1, 1, 3, 1], [1, 0, 1, 2]], area=[(0, 0), (2, 0), (2, 2), (0, 2)])
    assert half["trace_length"] == approx(4)
    package.analyze(inputs / "wall.csv", case="learnt.toml", sets=2)
    assert kluft("check", "learnt.toml", "--pilot", 0).json["valid"]


@needs_bindings
def test_simulate_gives_the_programs_numbers_and_writes_nothing(kluft, inputs):
    traces = np.loadtxt(inputs / "wall.csv", delimiter=",", skiprows=1)
    quick = {"mesh.size": 0.2, "transport.steps": 50}
    with pytest.warns(package.KluftWarning, match="mesh.tolerance") as said:
        solution = package.simulate(traces, inputs / "wall.toml", set=quick)
    assert os.listdir() == [] and said[0].filename == __file__
    same = kluft("run", inputs / "wall.toml", set=quick)
    assert solution.metrics == {name: metric["mean"] for name, metric in same.json["sections"]["main"].items()
                                if "mean" in metric}
    assert list(solution.time) == list(same.read("sections/main/time"))
    assert list(solution.breakthrough) == list(same.read("sections/main/breakthrough")[0])
    assert solution.outlets["right"].t50 == same.read("sections/main/outlets/right/t50")[0]
    assert pickle.loads(pickle.dumps(solution)).to_xarray().breakthrough.units == "kg/s"
    as_dict = tomllib.loads((inputs / "wall.toml").read_text())
    assert package.simulate(np.asfortranarray(traces), as_dict, set=quick).t50 == solution.t50


@needs_bindings
def test_each_fracture_may_have_its_own_aperture():
    assert package.simulate(ACROSS, SLOT).discharge == approx(cubic_law(1e-4), rel=1e-9)
    bent = [(0, 0.2), (4, 0.2), (5, 0.95), (10, 0.95)]
    solution = package.simulate([[(0, 1.5), (10, 1.5)], bent], SLOT, aperture=[3e-4, np.nan], fields=True)
    assert solution.discharge == approx(cubic_law(3e-4) + cubic_law(1e-4) * 10 / 10.25, rel=1e-9)
    assert np.nanmax(solution.fields["line_aperture"]) == 3e-4
    assert package.simulate(ACROSS, SLOT, transmissivity=9.81e-6).discharge == approx(1e-7, rel=1e-9)
    flow = package.simulate(np.empty((0, 4)), SLOT, set={"matrix.permeability": 1e-15, "transport.scheme": "none"})
    assert flow.discharge == approx(2e-10, rel=1e-9) and len(flow.time) == 0 and not hasattr(flow, "t50")


@needs_bindings
@pytest.mark.parametrize("case, settings", [
    (SMALL_CASE, {"transport.scheme": "particles"}),
    (SOURCE / "inputs/volume.toml", {"network.box.max": [40, 40, 40], "sections.0.from": [0, 20],
                                     "sections.0.to": [40, 20], "mesh.tolerance": 0.2})], ids=["2D", "3D"])
def test_a_generated_network_is_the_studys_own(case, settings):
    with package.run(case, {**settings, "realizations": 2}) as result:
        network = package.generate(case, 1, set=settings)
        assert len(network) == len(network.set) == len(list(network)) > 0 and all(network.set)
        for section in result.groups("sections"):
            given = [network] if section.name == "volume" else [
                network, package.generate(case, 1, set=settings, section=section.name)]
            for fractures in given:
                solution = package.simulate(fractures, case, set=settings, section=section.name, realization=1)
                for metric in "discharge", "pore_volume", "t50":
                    assert getattr(solution, metric) == approx(section[metric][1], rel=0.02, nan_ok=True)
                assert fractures is not network or solution.discharge == approx(section["discharge"][1], rel=1e-9)


@needs_bindings
def test_a_network_is_an_array_of_segments():
    network = package.generate(SMALL_CASE, section="main")
    rows = np.asarray(network)
    assert np.hypot(*(rows[:, 2:] - rows[:, :2]).T).sum() == approx(package.simulate(rows, SMALL_CASE).trace_length,
                                                                    rel=1e-3)


@needs_bindings
@pytest.mark.parametrize("traces, case, options, words", [
    ([[0, 1, 10]], SLOT, {}, "rows of x0"),
    ([0, 1, 10, 1], SLOT, {}, "rows of x0"),
    ("map.csv", SLOT, {}, "rows of x0"),
    (None, SLOT, {}, "rows of x0"),
    ([*ACROSS, [0, np.nan, 1, 1]], SLOT, {}, "fracture 1: a coordinate"),
    ([[(0, 0, 0), (1, 0, 0), (1, 1, 1)]], SLOT, {}, "3D"),
    (ACROSS, SLOT, {"aperture": -1}, "fracture 0: aperture must be above 0"),
    (ACROSS, SLOT, {"aperture": [1, 2]}, "one a fracture"),
    (ACROSS, SLOT, {"set": {"fractures.apertur": 1}}, "fractures.aperture"),
    (ACROSS, SLOT, {"set": {"fractures.aperture": "1 s"}}, "in m"),
    (ACROSS, SLOT, {"set": {"fractures.aperture": np.nan}}, "fractures.aperture"),
    (ACROSS, SLOT, {"set": {"network.sets.0.p21": 1}}, "no effect"),
    (ACROSS, SLOT, {"section": "wall"}, "sections: main"),
    (ACROSS, SLOT, {"realization": -1}, "whole number"),
    (ACROSS, {**SLOT, "seed": object()}, {}, "seed: a case holds"),
    (ACROSS, "missing.toml", {}, "missing.toml"),
    (ACROSS, 5, {}, "a path or a dict"),
    (ACROSS, SOURCE / "inputs/volume.toml", {"section": "volume"}, "polygons"),
])
def test_bad_input_raises_and_the_next_call_works(traces, case, options, words):
    with pytest.raises(package.InputError, match=words):
        package.simulate(traces, case, **options)
    assert package.simulate(ACROSS, SLOT).discharge > 0


@needs_bindings
def test_a_network_that_cannot_be_solved_raises_another_error():
    with pytest.raises(package.NumericalError, match="max_vertices"):
        package.simulate(package.generate(SOURCE / "inputs/demo.toml"), SOURCE / "inputs/demo.toml",
                         set={"mesh.max_vertices": 100, "mesh.size": 5})


@needs_bindings
def test_threads_take_turns():
    apertures = np.linspace(1e-4, 2e-4, 8)
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        found = pool.map(lambda aperture: package.simulate(ACROSS, SLOT, aperture=aperture).discharge, apertures)
        assert list(found) == approx(cubic_law(apertures), rel=1e-9)


@needs_bindings
def test_solving_leaves_the_process_fit_to_fork_and_to_start_mpi_jobs():
    assert script(f"""if True:
        import multiprocessing, signal, subprocess, kluft
        def solve(y):
            return kluft.simulate([[0, 1, 10, y]], {SLOT!r}).discharge
        def state():
            return sorted(subprocess.check_output("env").splitlines()), signal.getsignal(signal.SIGINT)
        before, heights = state(), [0.1 * i for i in range(1, 13)]
        first = solve(heights[0])
        with multiprocessing.get_context("fork").Pool(3) as pool:
            shared = pool.map(solve, heights)
        print(state() == before, shared == [first, *map(solve, heights[1:])])
        print(len(kluft.run({str(SMALL_CASE)!r}, {{"realizations": 2}}, ranks=2).completed()))
        """).split() == ["True", "True", "2"]


@needs_bindings
def test_the_manuals_snippets_run_in_order(tmp_path):
    (tmp_path / "inputs").symlink_to(SOURCE / "inputs")
    text = "".join(re.findall(r"```python\n(.*?)```", (SOURCE / "docs/python.md").read_text(), re.S))
    assert "0.10 mm" in script(text)

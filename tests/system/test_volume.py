"""Flow and transport in the 3D network itself."""
import math

import meshio
import numpy as np
import pytest

from conftest import approx, assert_same_data

SMALL = {"network.box.max": "[40, 40, 40]", "sections.0.from": "[0, 20]", "sections.0.to": "[40, 20]",
         "mesh.tolerance": 0.2}
SHEET = """
[network]
fractures = "sheet.csv"
[matrix]
permeability = 0
[fractures]
aperture = 1e-3
permeability = 1e-9
[flow]
dimension = 3
[boundary]
west = { pressure = 1000 }
east = { pressure = 0 }
"""
ROCK = """
[matrix]
permeability = 0
[fractures]
aperture = 1e-3
[flow]
dimension = 3
"""


def means(run, section="volume"):
    found = run.json["sections"][section]
    return {name: value["mean"] for name, value in found.items() if "mean" in value}


def outlet(run, name):
    return {key: value["mean"] for key, value in run.json["sections"]["volume"]["outlets"][name].items()}


@pytest.fixture
def sheet(write):
    """One level fracture, 10 m long and 2 m wide, which water crosses at 0.1 mm/s in 1e5 s. Takes more of a case."""
    write("sheet.csv", "0,0,0,10,2,2\n0,0,1,10,0,1,10,2,1,0,2,1\n")
    return lambda more="": write("sheet.toml", SHEET + more)


def test_four_rectangles_are_exact(kluft, inputs):
    run = kluft("run", inputs / "four-rectangles.toml")
    found = means(run)
    assert found["discharge"] == approx(3e-10 * 1e-3 * 1e6 / (0.85 * 1e-3), rel=1e-9)
    assert found["effective_permeability"] == approx(3e-13 / 0.85, rel=1e-9)
    for name in ["t05", "t50", "t95", "mean_arrival"]:
        assert found[name] == approx(1.9e-3 / found["discharge"], rel=1e-5)
    assert outlet(run, "east")["discharge"] == approx(found["discharge"], rel=1e-9)
    assert outlet(run, "east")["recovered_mass"] == approx(1)
    assert run.json["warnings"] == []


def test_four_rectangles_with_wells_give_the_published_discharge(kluft, inputs, write):
    """Wang et al. (PyDFN3D) give 1.508e-4 by boundary elements, and 1.511e-4 by finite elements."""
    write("four-rectangles.csv", (inputs / "four-rectangles.csv").read_text())
    wells = "".join(f'[[wells]]\nname = "{name}"\nat = [{x}, 0]\nradius = 1e-3\npressure = {p}\n'
                    for name, x, p in [("in", -0.4, 2e6), ("out", 0.4, 1e6)])
    rock = (inputs / "four-rectangles.toml").read_text().split("[boundary]")[0]
    run = kluft("run", write("wells.toml", rock + wells))
    assert means(run)["discharge"] == approx(1.5095e-4, rel=0.005)
    assert outlet(run, "out")["discharge"] == approx(-outlet(run, "in")["discharge"], rel=1e-9)
    assert outlet(run, "out")["t50"] == approx(means(run)["t50"])


def test_an_extruded_map_gives_the_results_of_the_map(kluft, write):
    random = np.random.default_rng(5)
    centres, angles = random.uniform(0, 10, (60, 2)), random.uniform(0, np.pi, 60)
    reach = 2.2 * np.column_stack([np.cos(angles), np.sin(angles)])
    ends = np.hstack([centres - reach, centres + reach])
    write("map.csv", "x0,y0,x1,y1\n" + "".join(",".join(map(str, row)) + "\n" for row in ends))
    write("walls.csv", "0,0,0,10,10,3\n" + "".join(f"{a},{b},0,{c},{d},0,{c},{d},3,{a},{b},3\n" for a, b, c, d in ends))
    rock = ROCK.split("[flow]")[0] + "[transport]\nscheme = 'particles'\nparticles = 200000\n[boundary]\n"
    flat = means(kluft("run", write("map.toml", "network.traces = 'map.csv'\ndomain = {min = [0, 0], max = [10, 10]}"
                                    + rock + "left.pressure = 10\nright.pressure = 0")), "main")
    solid = means(kluft("run", write("walls.toml", "network.fractures = 'walls.csv'\nflow.dimension = 3"
                                     + rock + "west.pressure = 10\neast.pressure = 0")))
    assert solid["discharge"] == approx(3 * flat["discharge"], rel=1e-3)
    for name in ["t05", "t50", "t95"]:
        assert solid[name] == approx(flat[name], rel=0.02)


def test_matrix_diffusion_sorption_and_decay_match_their_closed_forms(kluft, sheet):
    rock = {"matrix.porosity": 0.01, "matrix.diffusion": 1e-9, "matrix.retardation": 40, "fractures.retardation": 2}
    a = 0.01 * math.sqrt(1e-9 * 40) * 1e5 / 1e-3
    run = kluft("run", sheet(), set=rock)
    exact = [math.erfc(a / math.sqrt(t - 2e5)) if t > 2e5 else 0 for t in run.read("sections/volume/time")]
    error = np.abs(run.read("sections/volume/cumulative")[0] - exact).max()
    assert error < means(run)["breakthrough_error"] < 0.01
    assert means(run)["mean_arrival"] is None and means(run)["recovered_mass"] > 0.99

    run = kluft("run", sheet(), set={**rock, "transport.decay_rate": 3e-6})
    assert means(run)["recovered_mass"] == approx(math.exp(-3e-6 * 2e5 - 2 * a * math.sqrt(3e-6)), rel=0.01)
    assert means(run)["mean_arrival"] == approx(2e5 + a / math.sqrt(3e-6), rel=0.01)


def test_inflow_and_recharge_enter_by_the_mouths(kluft, sheet, write):
    assert means(kluft("run", sheet(), set={"boundary.west": "{inflow = 1e-4}"}))["discharge"] == approx(2e-7)
    walls = "".join(f"{x},0,{z},{x},2,{z},{x},2,2,{x},0,2\n" for x, z in [(1, 0), (5, 0), (8, 1)])
    write("walls.csv", "0,0,0,10,2,2\n" + walls)
    sides = "[boundary]\ntop.recharge = 1e-8\nbottom.head = 0"
    case = write("rain.toml", "network.fractures = 'walls.csv'" + ROCK + sides)
    found = means(kluft("run", case))
    assert found["discharge"] == approx(2e-7)
    assert found["t05"] == approx(2e-3 / 7e-8, rel=1e-3)  # the third has no way out, so the second drains 7 m
    assert found["t95"] == approx(2e-3 / 3e-8, rel=1e-3)


def test_the_volume_and_a_section_share_a_study_and_its_exports(kluft, inputs, tmp_path):
    settings = {**SMALL, "realizations": 2}
    run = kluft("run", inputs / "volume.toml", set=settings)
    assert set(run.json["sections"]) == {"volume", "wall"} and run.json["dry"]["volume"] == 0
    assert run.json["repair"]["volume"]["fractures_isolated"] > 0
    assert (run.read("sections/volume/discharge_error") <= 0.2).all()
    assert (run.read("sections/volume/mass_balance_error") < 1e-9).all()
    part = kluft("run", inputs / "volume.toml", set={**settings, "realizations": 1})
    kluft("run", inputs / "volume.toml", "--resume", set=settings, output=part.output.name, ranks=2)
    assert_same_data(run.output, part.output)

    kluft("export", run.output, "--section", "volume", output="flow.vtu")
    grid = meshio.read(tmp_path / "flow.vtu")
    corners = grid.points[grid.cells_dict["triangle"]]
    water = np.linalg.norm(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1) / 2 * 1e-4
    carried = water @ grid.cell_data["velocity"][0][:, 0]
    assert carried / 40 == approx(run.read("sections/volume/discharge")[0], rel=1e-3)
    assert 9999 < grid.point_data["pressure"].max() < 10100

    assert kluft("report", run.output, output="page.html").json["warnings"] == []
    page = (tmp_path / "page.html").read_text()
    assert "The volume and its sections" in page and "carry 90 % of the water" in page


def test_snapshots_hold_the_plume(kluft, sheet, tmp_path):
    run = kluft("run", sheet(), set={"transport.source.type": "step", "transport.source.concentration": 3})
    kluft("export", run.output, "--snapshots", "40000", output="plume.pvd")
    grid = meshio.read(tmp_path / "plume-000.vtu")
    x, concentration = grid.points[grid.cells_dict["triangle"], 0], grid.cell_data["concentration"][0]
    assert concentration[x.max(axis=1) < 4].mean() == approx(3, rel=0.05)
    assert concentration[x.min(axis=1) > 4].max() == 0


def test_a_convergence_study_tends_to_the_adapted_discharge(kluft, inputs, write):
    write("four-rectangles.csv", (inputs / "four-rectangles.csv").read_text().replace(
        "0,-0.5,-0.5,0,0.5,-0.5,0,0.5,0.5,0,-0.5,0.5", "0,-0.2,-0.5,0,0.1,-0.5,0,0.1,0.5,0,-0.2,0.5"))
    case = write("narrow.toml", (inputs / "four-rectangles.toml").read_text())
    study = kluft("converge", case, set={"transport.scheme": "none"}).json["sections"]["volume"]
    assert study["discharge"]["extrapolated"] == approx(means(kluft("run", case))["discharge"], rel=0.002)
    first, second, third = study["discharge_error"]["levels"]
    assert third < 0.6 * second < 0.36 * first


def test_a_dry_volume_is_a_result(kluft, sheet, write):
    case = sheet()
    write("sheet.csv", "0,0,0,10,2,2\n2,0,1,8,0,1,8,2,1,2,2,1\n")
    run = kluft("run", case, set={"output.fields": True})
    assert means(run)["discharge"] == 0 and means(run)["t50"] is None and run.json["dry"]["volume"] == 1


@pytest.mark.parametrize("settings, words", [
    ({"matrix.permeability": 1e-15, "matrix.porosity": 0.1}, "[[sections]]"),
    ({"boundary.left.pressure": 1}, "west, east"),
    ({"boundary.west": "closed", "boundary.east": "closed"}, "needs a pressure"),
    ({"boundary.west.pressure": "[1, 2]"}, "gradient"),
    ({"boundary.north.recharge": 1e-9}, "top"),
    ({"transport.scheme": "upwind"}, "particles"),
    ({"flow.dimension": 2}, "flow.dimension = 3"),
    ({"mesh.snap": 1}, "must lie between"),
])
def test_what_a_volume_cannot_have_is_refused(kluft, sheet, settings, words):
    assert words in kluft.refuses("run", sheet(), set=settings)


def test_observers_read_the_pressure_and_the_passing_front(kluft, sheet):
    run = kluft("run", sheet("""
        [[points]]
        name = "near"
        at = [2.5, 1, 1]
        [[wells]]
        name = "far"
        at = [8, 0.5]
        [[points]]
        name = "rock"
        at = [5, 1, 1.5]
        [transport.source]
        type = "step"
        concentration = 3
        at = "west"
        """))
    for name, pressure, time in [("near", 750, 2.5e4), ("far", 200, 8e4)]:
        found = outlet(run, name)
        assert (found["pressure"], found["t50"], found["peak_concentration"]) == approx((pressure, time, 3), rel=1e-3)
    assert outlet(run, "far")["connected"] == 1 and outlet(run, "rock")["pressure"] is None


def test_local_sources_start_where_they_lie(kluft, sheet):
    assert means(kluft("run", sheet(), set={"transport.source.at": "[7, 1, 1]"}))["t50"] == approx(3e4, rel=1e-4)
    run = kluft("run", sheet(), set={"transport.source.at": "[7, 1, 0.2]"})
    assert means(run)["t50"] == approx(3e4, rel=1e-4) and "nearest that flows" in run.json["warnings"][0]
    run = kluft("run", sheet(), set={"transport.source": "{type = 'initial', concentration = 5, "
                                                         "at = {min = [2, 0, 0], max = [6, 1, 2]}}"})
    assert (means(run)["t05"], means(run)["t95"]) == approx((4.2e4, 7.8e4), rel=0.01)
    assert run.read("sections/volume/cumulative")[0, -1] == approx(5 * 4e-3)


def test_a_dipole_in_a_closed_volume_recovers_its_tracer(kluft, write):
    """Between equal wells L apart, half has arrived at π b L² / Q."""
    write("plane.csv", "-400,-400,0,400,400,2\n-400,-400,1,400,-400,1,400,400,1,-400,400,1\n")
    wells = "".join(f'[[wells]]\nname = "{name}"\nat = [{x}, 0]\nradius = 0.02\nrate = "{rate} L/s"\n'
                    for name, x, rate in [("in", -5, 1), ("out", 5, -1)])
    case = write("dipole.toml", "network.fractures = 'plane.csv'\ntransport.source.at = 'in'" + ROCK + wells)
    run = kluft("run", case, set={"mesh.tolerance": 0.003, "transport.particles": 20000})
    assert outlet(run, "out")["t50"] == approx(math.pi * 1e-3 * 100 / 1e-3, rel=0.03)
    drop = 1e-3 * 1e-3 * math.log(10 / 0.02) / (math.pi * 1e-9 / 12)
    assert outlet(run, "in")["pressure"] - outlet(run, "out")["pressure"] == approx(drop, rel=0.003)


def test_uncertain_parameters_and_thresholds_reach_the_volume(kluft, sheet):
    run = kluft("run", sheet("""
        [uncertain]
        "fractures.aperture" = { distribution = "uniform", min = 1e-3, max = 3e-3 }
        [[thresholds]]
        name = "wet"
        metric = "discharge"
        above = "0.4 mL/s"
        """), set={"realizations": 8, "transport.scheme": "none"})
    apertures = run.read("parameters/fractures.aperture")
    assert run.read("sections/volume/discharge") == approx(2e-4 * apertures)
    assert 0 < run.json["thresholds"]["wet"]["probability"] == np.mean(apertures > 2e-3) < 1


def test_networks_that_are_fitted_to_events_or_annealed_to_a_wall_are_solved(kluft, inputs, write, tmp_path):
    flow = ROCK + "[boundary]\nwest.pressure = 1000\neast.pressure = 0\n[mesh]\ntolerance = 0.2\n"
    events = f"[seismic]\ncatalog = '{inputs}/seismic/events.csv'\nnoise = 2.0\n"
    kluft("analyze", inputs / "pavement.csv", "--wall", 90, "--case", "wall.toml")
    for name, network in ("events", events), ("annealed", (tmp_path / "wall.toml").read_text()):
        run = kluft("run", write(f"{name}.toml", network + flow), set={"realizations": 2})
        assert run.read("annealing/moves").min() > 0 and run.read("sections/volume/discharge").max() > 0
        assert (run.read("sections/volume/mass_balance_error") < 1e-9).all()


def test_a_network_with_too_many_traces_fails_at_once(kluft, inputs):
    settings = {**SMALL, "realizations": 1, "mesh.max_vertices": 1000, "flow.sections": '["volume"]'}
    run = kluft("run", inputs / "volume.toml", set=settings, status=3)
    assert "the traces alone" in run.read("realizations/reason")[0]


def test_a_map_has_no_volume(kluft, inputs):
    assert "3D network" in kluft.refuses("run", inputs / "wall.toml", set={"flow.dimension": 3})


def test_discharge_falls_smoothly_as_a_trace_shrinks(kluft, write, validation_data):
    """Water enters by the west edge of the lower square, and leaves by that of the upper (Borio et al. 2021)."""
    patches = "".join(f"[[boundary.patches]]\nmin = [0, -1, {low}]\nmax = [0, 2, {high}]\npressure = {p}\n"
                      for low, high, p in [(0, 0.5, 1), (0.5, 2, 0)])
    resistance = []
    for number in range(17, 22):
        network = (f"network.fractures = '{validation_data}/borio2021/example1/DFN_{number}.fab'\n"
                   "network.box = {min = [0, -1, 0], max = [1, 2, 2]}\ntransport.scheme = 'none'")
        found = means(kluft("run", write("three.toml", network + ROCK + patches)))
        resistance.append(1e-9 / 12 / 1e-3 / found["discharge"])
    # Round a short trace water spreads through a full circle in the square, and a quarter in the corner of the other.
    lengths = 0.01 + 0.0295 * np.arange(4, -1, -1)
    assert np.diff(resistance) == approx(-np.diff(np.log(lengths)) * (1 / (2 * np.pi) + 2 / np.pi), rel=0.1)


@pytest.mark.parametrize("name", ["borio2021/example3_connected.fab", "fab/pl_min_30_1000_1.fab"])
def test_published_networks_run(kluft, write, validation_data, name):
    case = write("field.toml", f"network.fractures = '{validation_data / name}'\nmesh.tolerance = 0.2" + ROCK
                 + "[boundary]\nsouth.head = 10\nnorth.head = 0")
    found = means(kluft("run", case, set={"transport.scheme": "none" if name.startswith("fab") else "particles"}))
    assert found["discharge"] > 0 and found["discharge_error"] <= 0.2 and found["mass_balance_error"] < 1e-9

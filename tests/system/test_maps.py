"""Real maps, hard geometry, and the flow benchmarks of Flemisch et al. (2018)."""
import numpy as np
import pytest
from conftest import approx

ROCK = """
[matrix]
permeability = 1e-15
porosity = 0.05
[fractures]
aperture = 1e-4
[boundary]
left = { pressure = 1e5 }
right = { pressure = 0 }
"""
# Traces in the unit square, their length after repair, and what repair must report.
HARD = {
    "overlap": ([[.1, .3, .9, .3], [.6, .3, .2, .3], [.1, .3, .9, .3]], 0.8, "traces_absorbed"),
    "overshoots": ([[.4, 0, .4, 1], [.7, .3, .7, .9], [.392, .55, .7, .55], [.392, .546, .7, .546]], 2.216,
                   "points_joined"),
    "near-t": ([[.1, .5, .9, .5], [.3, .1, .3, .499999999], [.6, .1, .6, .500000001], [.9, .5, .9, .8]], 1.9,
               "points_joined"),
    "triple": ([[.1, .1, .9, .9], [.1, .9, .9, .1], [.5000001, .1, .5000001, .9]], 3.063, "points_merged"),
    "glancing": ([[.1, .4993, .9, .5007], [.1, .5, .9, .5]], 1.6, None),
    "boundary": ([[.2, .4, .999999999, .4], [.3, 0, .7, 0], [-.2, -.2, .2, .2]], 1.483, "points_on_boundary"),
    "degenerate": ([[.5, .5, .5, .5], [2, 2, 3, 3], [.2, .7, .6, .7]], 0.4, "traces_outside"),
    "empty": ([], 0, None),
}


def table(segments):
    return "x0,y0,x1,y1\n" + "".join(",".join(f"{value:.9f}" for value in row) + "\n" for row in segments)


@pytest.mark.parametrize("name", HARD)
def test_hard_geometry_gives_the_same_wherever_it_lies(kluft, write, name):
    segments, length, repair = HARD[name]
    results = []
    for x, y in ((0, 0), (500000, 6700000)):
        write("map.csv", table(np.reshape(segments, (-1, 4)) + [x, y, x, y]))
        domain = f"[domain]\nmin = [{x}, {y}]\nmax = [{x + 1}, {y + 1}]\n[mesh]\nsize = 0.05\n"
        run = kluft("run", write("case.toml", '[network]\ntraces = "map.csv"\n' + domain + ROCK))
        results.append({key: value["mean"] for key, value in run.json["sections"]["main"].items() if key != "outlets"})
        assert repair is None or run.json["repair"]["main"][repair] > 0
    assert results[0]["trace_length"] == approx(length, abs=5e-4)
    assert results[0]["mass_balance_error"] < 1e-9
    for key in ("discharge", "trace_length", "vertices", "t05", "t50", "t95", "clusters"):
        assert results[1][key] == approx(results[0][key], rel=1e-9, abs=0)
    assert name != "near-t" or results[0]["clusters"] == 1
    assert name != "empty" or results[0]["discharge"] == approx(1e-7, rel=1e-12, abs=0)


@pytest.mark.parametrize("traces, area", [
    ("apodi_geodfn/Apodi.txt", None),
    ("fracpaq/Souter_Red.txt", None),
    ("porepy_outcrops/Algeroyna_1to10.csv", None),
    ("fractopo_kb11/KB11_traces.geojson", "fractopo_kb11/KB11_area.geojson"),
    ("fractopo_getaberget/Getaberget_20m_1_traces.gpkg", "fractopo_getaberget/Getaberget_20m_1_1_area.gpkg"),
    ("fracture_graphs/SW3.shp", None),
])
def test_field_maps_run_as_they_come(kluft, write, validation_data, traces, area):
    domain = f'[domain]\nfile = "{validation_data / area}"\n' if area else ""
    run = kluft("run", write("case.toml", f'[network]\ntraces = "{validation_data / traces}"\n' + domain + ROCK))
    result, repair = run.json["sections"]["main"], run.json["repair"]["main"]
    assert result["trace_length"]["mean"] + repair["merged_length"] == approx(repair["length_before"], rel=5e-3)
    assert 0 < result["t05"]["mean"] < result["t50"]["mean"] < result["t95"]["mean"]
    assert result["mass_balance_error"]["mean"] < 1e-9


@pytest.mark.parametrize("fractures", ["fab/pl_min_30_1000_1.fab", "dfnworks/polygons.dat"])
def test_3d_files_are_sectioned_and_run(kluft, write, validation_data, fractures):
    case = f'[network]\nfractures = "{validation_data / fractures}"\n'
    case += '[[sections]]\nname = "cut"\ndip = 70\nstrike = 20\n'
    result = kluft("run", write("case.toml", case + ROCK)).json["sections"]["cut"]
    assert result["trace_length"]["mean"] > 0 and result["effective_permeability"]["mean"] > 1e-15


SOTRA = """
[network]
traces = "{data}/network.csv"
[domain]
min = [0, 0]
max = [700, 600]
[matrix]
permeability = 1e-14
[fractures]
aperture = 1e-2
permeability = 1e-8
[fluid]
viscosity = 1
[boundary]
left = {{ pressure = 1013250 }}
right = {{ pressure = 0 }}
[transport]
scheme = "none"
"""


@pytest.mark.parametrize("case, options, line, allowed", [
    ("regular", {}, "mfd_geiger_conductive_y_eq_0.7", 0.003),
    ("regular", {}, "mfd_geiger_conductive_x_eq_0.5", 0.003),
    ("regular", {"fractures.permeability": 1e-4}, "mfd_geiger_blocking_0_0.1_to_0.9_1", 0.02),
    ("complex", {}, "REF_0p50p9", 0.02),
    ("sotra", {}, "mortardfm_real_y500", 0.03),
    ("hydrocoin", {}, "mfd_hydrocoin_200", 0.02),
])
def test_flemisch_benchmarks(kluft, inputs, write, validation_data, case, options, line, allowed):
    data = validation_data / "flemisch2018"
    header = (data / f"{line}.csv").read_text().splitlines()[0].replace('"', "").split(",")
    columns = (0, header.index("Points:0"), header.index("Points:1"))
    reference = np.loadtxt(data / f"{line}.csv", delimiter=",", skiprows=1, usecols=columns)
    start, end = reference[0, 1:], reference[-1, 1:]
    probe = f'[{{name = "line", from = {start.tolist()}, to = {end.tolist()}, points = {len(reference)}}}]'
    path = write("sotra.toml", SOTRA.format(data=data)) if case == "sotra" else inputs / f"{case}.toml"
    run = kluft("run", path, set={**options, "probes": probe})
    pressure = np.array(run.json["sections"]["main"]["probes"]["line"]["pressure"])
    pressure /= 1000 * 9.81 if case == "hydrocoin" else 1  # its reference is a head
    error = np.sqrt(np.mean((pressure - reference[:, 0]) ** 2)) / np.ptp(reference[:, 0])
    print(f"{case}, {line}: {100 * error:.2f} %")
    assert error < allowed

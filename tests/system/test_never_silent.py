"""Inputs that once gave a wrong result without a word, or were refused although they are ordinary."""
import json
import math
import random

import numpy as np
import pytest
from conftest import approx

COLUMN = """
    domain = { min = [0, 0], max = [6, 2] }
    boundary = { left.inflow = 1e-6, right.pressure = 0 }
    mesh.size = 0.5
    [matrix]
    permeability = 1e-12
    porosity = 0.3
    distribution_coefficient = 2e-4
    bulk_density = 1500
    [[matrix.zones]]
    min = [3, 0]
    max = [6, 2]
    porosity = 0.1
"""
STICKS = """
    network.box = { min = [0, 0], max = [20, 20] }
    network.sets = [{ p21 = 1.1, orientation.distribution = "uniform", length = 5 }]
    matrix.permeability = 0
    fractures.aperture = 1e-4
    boundary = { left.pressure = 1e4, right.pressure = 0 }
    mesh.size = 2
"""
ROCK = """
    matrix = { permeability = 1e-14, porosity = 0.1 }
    fractures.aperture = 1e-4
    boundary = { left.pressure = 1e4, right.pressure = 0 }
    transport.scheme = "none"
"""


def warned(run, *words):
    return any(all(word in warning for word in words) for warning in run.json["warnings"])


@pytest.mark.parametrize("settings, zone_storage", [
    ({}, 0.1 + 0.3), ({"matrix.zones.0.bulk_density": 2000}, 0.1 + 0.4),
    ({"matrix.zones.0.distribution_coefficient": 0}, 0.1), ({"matrix.zones.0.retardation": 3}, 0.3),
    ({"edition": 1}, 0.1 * 2)])
def test_a_zone_inherits_the_sorption_of_the_grains(kluft, write, settings, zone_storage):
    run = kluft("run", write("case.toml", COLUMN), set=settings)
    assert run.json["sections"]["main"]["mean_arrival"]["mean"] == approx(3 * (0.6 + zone_storage) / 1e-6, rel=1e-4)
    assert warned(run, "as in edition 1") == ("edition" in settings)


def test_rock_without_fractures_is_solved(kluft, write):
    run = kluft("run", write("case.toml", """
        domain.polygon = [[0, 0], [10, 0], [10, 3], [0, 3]]
        matrix = { permeability = 1e-12, porosity = 0.2 }
        boundary = { left.pressure = 1e4, right.pressure = 0 }
        mesh.size = 0.5"""))
    main = run.json["sections"]["main"]
    assert [main["discharge"]["mean"], main["mean_arrival"]["mean"]] == approx([3e-6, 2e6], rel=1e-4)
    assert warned(run, "no fractures")


def test_dry_networks_are_no_certainty(kluft, write):
    run = kluft("run", write("case.toml", STICKS), set={
        "seed": 2, "realizations": 20, "network.sets.0.p21": 0.7, "transport.scheme": "none",
        "ensemble.standard_error": 0.1})
    assert not run.read("sections/main/discharge")[:16].any()
    assert run.json["realizations"]["completed"] == 20 and not run.json["standard_error"]["met"]


@pytest.mark.parametrize("p21, is_doubtful", [(0.7, True), (2, False)])
def test_a_stop_before_any_network_percolates_is_doubted(kluft, write, p21, is_doubtful):
    run = kluft("run", write("case.toml", STICKS), set={
        "seed": 2, "realizations": 9, "network.sets.0.p21": p21, "transport.scheme": "none",
        "matrix.permeability": 1e-20, "ensemble.standard_error": 0.9, "ensemble.min_realizations": 3})
    assert run.json["standard_error"]["met"] and warned(run, "none of the 3 networks percolates") == is_doubtful


def test_a_summary_counts_the_dry_networks_and_each_means_values(kluft, write):
    run = kluft("run", write("case.toml", STICKS), set={"realizations": 8})
    dry = int((run.read("sections/main/discharge") == 0).sum())
    main = run.json["sections"]["main"]
    assert 0 < dry < 8 and run.json["dry"] == {"main": dry} and warned(run, f"{dry} of 8 networks carry no water")
    assert (main["discharge"]["count"], main["t50"]["count"]) == (8, 8 - dry)
    assert main["t50"]["median"] == approx(np.nanmedian(run.read("sections/main/t50")))


def test_values_that_no_rock_has_are_named(kluft, write, inputs):
    assert kluft("check", inputs / "demo.toml", "--pilot", 0).json["warnings"] == []
    absurd = {"matrix.permeability": 1e13, "matrix.diffusion": 1e10, "matrix.porosity": 0.95, "fluid.viscosity": 1000,
              "matrix.dispersivity.longitudinal": 500, "fractures.diffusion": 1e-3}
    run = kluft("check", write("case.toml", STICKS), "--pilot", 0,
                set={**absurd, "network.sets.0.aperture": 100, "boundary.left.pressure": 0})
    assert [name for name in [*absurd, "the aperture", "no water moves"] if not warned(run, name)] == []
    run = kluft("check", write("case.toml", COLUMN), "--pilot", 0, set={"matrix.zones.0.bulk_density": 2.65})
    assert warned(run, "matrix.zones.0.bulk_density", "g/cm³")


@pytest.mark.parametrize("rows, warning", [("", "holds no traces"), ("20,20,30,30\n", "all outside the domain")])
def test_a_map_that_gives_the_domain_nothing_is_named(kluft, write, rows, warning):
    write("map.csv", "x0,y0,x1,y1\n" + rows)
    case = write("case.toml", ROCK + 'network.traces = "map.csv"\ndomain = { min = [0, 0], max = [9, 5] }')
    assert warned(kluft("run", case, set={"mesh.size": 2}), warning)


def test_one_file_for_each_set(kluft, write):
    files = [write("a.csv", "x0,y0,x1,y1\n1,5,9,5\n"), write("b.csv", "x0,y0,x1,y1\n5,1,5,9\n")]
    area = write("area.csv", "x,y\n0,0\n10,0\n10,10\n0,10\n")
    assert warned(kluft("analyze", *files, "--area", area), "share their ground", "--overlay")
    whole = kluft("analyze", *files, "--area", area, "--overlay").json
    assert (whole["p21"], whole["nodes"]["x"], whole["warnings"]) == (approx(0.16), 1, [])

    case = write("case.toml", ROCK + 'network.traces = ["a.csv", "B.csv"]\nmesh.size = 1')
    run = kluft("run", case)
    assert run.json["sections"]["main"]["trace_length"]["mean"] == approx(16)
    write("b.csv", "x0,y0,x1,y1\n5,1,5,8\n")
    assert "network.traces.1" in kluft.refuses("run", case, "--resume", output=run.output)


@pytest.mark.parametrize("decimals", [2, 3])
def test_rounding_does_not_part_abutments(kluft, write, decimals):
    """A ladder with six rungs and a trace across it, turned and moved to map coordinates."""
    def placed(x, y):
        turned = complex(x, y) * np.exp(0.471j) + complex(612345, 7012345)
        return f"{turned.real:.{decimals}f},{turned.imag:.{decimals}f}"

    lines = [(0, 0, 10, 0), (0, 3, 10, 3), (9.2, -1, 9.2, 4)]
    lines += [(x, 0, x, 3) for x in (1.37, 2.71, 4.13, 5.59, 6.83, 8.21)]
    write("map.csv", "x0,y0,x1,y1\n" + "".join(f"{placed(*line[:2])},{placed(*line[2:])}\n" for line in lines))
    corners = [(-0.2, -1.2), (10.2, -1.2), (10.2, 4.2), (-0.2, 4.2)]
    write("area.csv", "x,y\n" + "".join(placed(*corner) + "\n" for corner in corners))
    run = kluft("analyze", "map.csv", "--area", "area.csv")
    assert run.json["nodes"] == {"x": 2, "y": 12, "i": 6, "e": 0} and warned(run, "rounded")
    case = write("case.toml", ROCK + 'network.traces = "map.csv"\ndomain.file = "area.csv"')
    assert warned(kluft("check", case, "--pilot", 0), "rounded", "mesh.snap")


def test_a_published_map_keeps_its_abutments_when_rounded(kluft, write, validation_data):
    """To centimetres, as the seven decimals of RFC 7946 round degrees."""
    original = validation_data / "fractopo_kb11/KB11_traces.geojson"
    rounded = json.loads(original.read_text(), parse_float=lambda text: round(float(text), 2))
    expected = kluft("analyze", original).json["nodes"]
    assert kluft("analyze", write("map.json", json.dumps(rounded))).json["nodes"] == approx(expected, rel=0.1)


def test_an_area_may_have_several_parts(kluft, write):
    parts = [[[[x, 0], [x + side, 0], [x + side, side], [x, side], [x, 0]]] for x, side in [(0, 10), (14, 4)]]
    area = write("area.json", json.dumps({"type": "MultiPolygon", "crs": "EPSG:32633", "coordinates": parts}))
    traces = write("map.csv", "x0,y0,x1,y1\n-1,2,20,2\n3,1,3,6\n")
    result = kluft("analyze", traces, "--area", area).json
    assert (result["area"], result["p21"], result["nodes"]["e"]) == (116, approx(19 / 116), 4)
    case = write("case.toml", ROCK + 'network.traces = "map.csv"\ndomain.file = "area.json"')
    assert "has 2 parts" in kluft.refuses("run", case)


def test_columns_are_named_by_options(kluft, write):
    log = write("log.csv", "Tiefe;Fallen;Richtung\n10;90;0\n50;90;0\n90;90;0\n")
    survey = write("survey.csv", "0 -30.0 0.1\n50 -30.1 0\n100 -30 0.1\n50 -29.9 0.2\n0 -30.1 0\n")
    run = kluft("borehole", log, "--column", "depth=tiefe", "--column", "dip=Fallen,dip_direction=3",
                "--survey", survey, "--survey-column", "depth=1,dip=2,azimuth=3", "--from", 0, "--to", 100)
    assert run.json["p32"] == approx(0.03 / math.cos(math.radians(30)), rel=1e-3) and warned(run, "2 rows at repeated")

    draw = random.Random(1).random
    events = write("events.csv", "a,b,c\n" + "".join(f"{draw()},{draw()},{1 + draw()}\n" for _ in range(12)))
    run = kluft("seismic", events, "--column", "x=a", "--column", "y=b,depth=c")
    assert run.read("network/points").reshape(-1, 3)[:, 2].mean() < -1


@pytest.mark.parametrize("line, hint", [
    ("permeability = 10^-13", "write 1e-13"), ("permeability = 2,5 x 10^-13 # m2", "write 2.5e-13"),
    ("porosity = 0,1", "write 0.1"), ("porosity = .1", "write 0.1"), ("bulk_density = 2,650", "write 2.650 or 2650"),
    ("dispersivity = { transverse = 0,1 }", "write 0.1"), ("permeability = [1e-13, 10**-14]", "write 1e-14"),
    ("name = granite", 'write "granite"'), ("name = traces.csv", 'write "traces.csv"'), ("name = “a”", 'write "a"'),
    ("name = [north, east]", 'write "north"'), ("fields = True", "write true"),
    ("porosity: 0.1", "write = instead of :"), ('permeability = "10^-13"', "write 1e-13")])
def test_a_syntax_error_says_what_to_write(kluft, write, line, hint):
    message = kluft.refuses("check", write("case.toml", f"{COLUMN.split('[matrix]')[0]}\n[matrix]\n{line}\n"))
    assert "case.toml:7" in message and hint in message

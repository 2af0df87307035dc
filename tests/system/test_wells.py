"""Wells, local sources and outlets, as a case names them."""
import numpy as np
import pytest

from conftest import approx, assert_same_data

ROCK = """
realizations = 3
[network]
box = { min = [0.0, 0.0], max = [10.0, 10.0] }
[[network.sets]]
count = 12
length = 6.0
orientation = { distribution = "von_mises", azimuth = 60, kappa = 1 }
aperture = 1e-4
[matrix]
permeability = 1e-13
porosity = 0.1
dispersivity = { longitudinal = 0.3, transverse = 0.1 }
[mesh]
size = 1.0
[transport]
steps = 200
estimate_error = false
"""
SIDES = """
[boundary]
left = { pressure = 1e3 }
right = { pressure = 0 }
"""
WELLS = """
[[wells]]
name = "in"
at = [3.0, 5.0]
radius = 0.05
rate = 2e-7
[[wells]]
name = "out"
path = [[7.0, 4.0], [7.0, 6.0]]
radius = 0.05
rate = -1e-7
[[wells]]
name = "watch"
at = [4.0, 5.0]
[[points]]
name = "spot"
at = [4.0, 5.0]
"""
SQUARE = """
[domain]
min = [-1000, -1000]
max = [1000, 1000]
holes = [{ min = [-0.04, -0.04], max = [0.04, 0.04] }]
[matrix]
permeability = 1e-12
[boundary]
left = { pressure = 0 }
right = { pressure = 0 }
top = { pressure = 0 }
bottom = { pressure = 0 }
[[boundary.stretches]]
from = [0.04, 0.04]
to = [0.04, 0.04]
pressure = 1e5
[transport]
scheme = "none"
"""


@pytest.fixture
def case(write):
    return write("case.toml", ROCK + SIDES + WELLS)


def test_outlets_add_up_and_do_not_depend_on_the_ranks(kluft, case):
    keys = {"transport.source.at": "in", "transport.source.type": "step", "transport.source.concentration": 3}
    run = kluft("run", case, set=keys)
    outlets = run.json["sections"]["main"]["outlets"]
    assert outlets.keys() == {"left", "right", "in", "out", "watch", "spot"}
    assert outlets["out"]["discharge"]["median"] == approx(1e-7, rel=1e-9)
    assert outlets["in"]["pressure"]["min"] > outlets["watch"]["pressure"]["min"] == outlets["spot"]["pressure"]["min"]
    assert sum(outlet["discharge"]["mean"] for outlet in outlets.values()) == approx(0, abs=1e-16)

    def read(path):
        return run.read("sections/main/" + path)

    leaving = ("left", "right", "out")
    assert sum(read(f"outlets/{name}/cumulative") for name in leaving) == approx(read("cumulative"), abs=1e-3)
    assert sum(read(f"outlets/{name}/breakthrough")[:, -1] for name in leaving) == approx([6e-7] * 3, rel=1e-3)
    assert read("outlets/out/concentration") * 1e-7 == approx(read("outlets/out/breakthrough"), rel=1e-9)
    assert np.all(read("outlets/watch/concentration") < 3.01) and outlets["watch"]["peak_concentration"]["min"] > 1
    assert_same_data(run.output, kluft("run", case, set=keys, ranks=3).output)


def test_a_well_that_meets_no_fracture_is_counted(kluft, case):
    keys = {"matrix.permeability": 0, "transport.scheme": "none"}
    run = kluft("run", case, set=keys, json=False)
    assert 'realization 0 and 2 more: the well "in" in section "main" meets no flowing fracture' in run.stderr
    assert "mean at the outlets of main" in run.stdout
    assert list(run.read("sections/main/outlets/in/connected")) == [0, 0, 0]


def test_inflow_with_nowhere_to_go_is_reported(kluft, write):
    write("stub.csv", "x0,y0,x1,y1\n0,1,1,1\n")
    case = write("case.toml", """
        network.traces = "stub.csv"
        domain = { min = [0, 0], max = [2, 2] }
        matrix.permeability = 0
        fractures.aperture = 1e-4
        boundary = { left = { inflow = 1e-5 }, right = { pressure = 0 } }""")
    assert 'inflow at "left" in section "main" is left out' in kluft("run", case).stderr


def test_a_hole_below_the_usual_snap_distance_keeps_its_pressure(kluft, write):
    # A square's conformal radius is 0.5394 sides, and that of a square hole 0.5902.
    case = write("case.toml", SQUARE)
    run = kluft("run", case)
    exact = 2 * np.pi * 1e-4 / np.log(0.5394 * 2000 / (0.5902 * 0.08))
    assert run.json["sections"]["main"]["discharge"]["mean"] == approx(exact, rel=0.003)
    assert "did not reach" not in run.stderr and "is snapped at 0.001 m" in run.stderr
    assert "could remove the hole at" in kluft.refuses("run", case, set={"mesh.snap": 0.1})


@pytest.mark.parametrize("keys, cause", [
    ({"wells.0.at": [30, 5]}, "case.toml:24: wells.0: it lies outside the rock"),
    ({"wells.0.at": [7, 5]}, 'it touches the well "in"'),
    ({"wells.0.at": [0, 5]}, 'it touches "left", which has a pressure'),
    ({"wells.0.radius": 1e-9}, "its radius must lie between"),
    ({"wells.0.radius": ""}, "radius: this key is required"),
    ({"wells.0.pressure": 1}, "give either this or rate"),
    ({"wells.1.name": "top"}, 'is named "top" already'),
    ({"boundary": ""}, "the wells' rates do not balance: they sum to 1e-07"),
    ({"transport.source.at": "inn"}, 'no open side, stretch, well or point "inn"; it has left, right, in, out'),
    ({"transport.source.at": "out"}, 'no water enters at "out"'),
    ({"transport.source.at": [3, 5]}, 'it lies inside the well "in"'),
    ({"transport.source.at": "{min=[20, 0], max=[21, 1]}"}, "it lies outside the rock"),
    ({"transport.source.at": "spot", "transport.source.type": "step"}, "give the step a `rate`"),
    ({"transport.source.type": "initial"}, "an initial concentration needs a region"),
])
def test_what_cannot_be_is_refused(kluft, case, keys, cause):
    assert cause in kluft.refuses("check", case, set=keys)

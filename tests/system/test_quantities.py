"""Cases in the field's quantities and units."""
import math

import numpy as np
import pytest
from conftest import approx, assert_same_data

YEAR = 365.25 * 86400
SLAB = """
    network.traces = "map.csv"
    domain = { min = [0, 0], max = [100, 10] }
    matrix.hydraulic_conductivity = 1e-8
    boundary = { left.head = 1, right.head = 0 }
    mesh.size = 5
    transport.scheme = "none"
"""
HILL = """
    network.traces = "map.csv"
    domain.polygon = [[0, 0], [100, 0], [100, 40], [60, 45], [60, 50], [30, 70], [0, 50]]
    fractures.aperture = "5 mm"
    matrix = { hydraulic_conductivity = 1e-6, porosity = 0.1 }
    boundary = { top.recharge = "200 mm/y", bottom.head = 0 }
    mesh.size = 7
"""
NETWORK = """
    domain = {{ min = [0, 0], max = [{width}, 6] }}
    mesh.size = {size}
    fluid = {{ viscosity = {viscosity}, density = {density} }}
    [[network.sets]]
    p21 = {p21}
    orientation = {{ distribution = "von_mises", azimuth = {azimuth}, kappa = 3 }}
    length = {{ distribution = "lognormal", mean = {mean}, std = {std} }}
    [transport]
    half_life = {half_life}
    end_time = {end}
    source = {{ type = "pulse", mass = {mass}, duration = {duration} }}
"""
IN_SI = NETWORK.format(width=9.144, size=0.8, viscosity=1.3e-3, density=1025, p21=0.6, azimuth=81, mean=3, std=0.5,
                       half_life=2 * YEAR, end=10 * YEAR, mass=0.25, duration=21600)
WITH_UNITS = NETWORK.format(
    width='"30 ft"', size='"80 cm"', viscosity='"1.3 cP"', density='"1.025 g/cm³"', p21='"600 1/km"',
    azimuth='"90 gon"', mean='"3 m"', std='"500 mm"', half_life='"2 y"', end='"10 a"', mass='"250 g/m"',
    duration='"6 h"')


def metric(run, name):
    return run.json["sections"]["main"][name]["mean"]


def warned(run, word):
    return any(word in warning for warning in run.json["warnings"])


def test_units_give_the_same_bits(kluft, write):
    rock = {"matrix.permeability": 1e-14, "matrix.porosity": 0.07, "fractures.aperture": 1e-4,
            "boundary.left.pressure": 2e3, "boundary.right.pressure": 0}
    with_units = {**rock, "matrix.porosity": "7 %", "fractures.aperture": "0.1mm", "boundary.left.pressure": "2 kPa"}
    run = kluft("run", write("units.toml", WITH_UNITS), set=with_units)
    assert_same_data(run.output, kluft("run", write("si.toml", IN_SI), set=rock).output)
    assert not warned(run, "1 m thick")
    checked = kluft("check", "units.toml", "--pilot", 0, set={**rock, "transport.source.mass": "250 g"})
    assert warned(checked, "1 m thick")


def test_heads_and_field_units_agree_with_pressures_in_si(kluft, write):
    weight, viscosity = 1025 * 9.81, 1.3e-3
    k = viscosity / weight / 86400  # of 1 m/d
    aperture = (12 * 0.05 * k) ** (1 / 3)
    common = {"matrix.porosity": 0.07, "matrix.diffusion": 1e-9, "matrix.zones": "[{min = [2, 1], max = [5, 4]}]"}
    field = kluft("run", write("field.toml", WITH_UNITS), set={
        **common, "matrix.hydraulic_conductivity": '[["2 cm/d", "5 mm/d"], ["5 mm/d", "1 cm/d"]]',
        "matrix.zones.0.hydraulic_conductivity": "1 mm/d", "fractures.transmissivity": "0.05 m²/d",
        "boundary.left": '{head = ["10 ft", "3.5 m"]}', "boundary.right": '{head = "50 cm", gradient = [0, "2 %"]}',
        "boundary.stretches": '[{name = "pond", from = [3, 6], to = [6, 6], recharge = "200 mm/y"}]',
        "network.sets.0.aperture": aperture / 2})
    si = kluft("run", write("si.toml", IN_SI), set={
        **common, "matrix.permeability": [[0.02 * k, 0.005 * k], [0.005 * k, 0.01 * k]],
        "matrix.zones.0.permeability": 0.001 * k, "fractures.permeability": aperture**2 / 6,
        "boundary.left.pressure": [3.048 * weight, 3.5 * weight],
        "boundary.right": f"{{pressure = {0.5 * weight}, gradient = [0, {0.02 * weight}]}}",
        "boundary.stretches": f'[{{name = "pond", from = [3, 6], to = [6, 6], recharge = {0.2 / YEAR}}}]',
        "network.sets.0.aperture": aperture / 2})
    for name in ("discharge", "pore_volume", "t05", "t50", "t95", "mean_arrival", "recovered_mass"):
        assert metric(field, name) == approx(metric(si, name), rel=1e-9), name
    curve = si.read("sections/main/breakthrough")
    assert np.abs(field.read("sections/main/breakthrough") - curve).max() < 1e-9 * curve.max()


@pytest.mark.parametrize("column, settings, transmissivity", [
    ("", {"fractures.aperture": "0.5 mm"}, 9810 * 5e-4**3 / 12e-3),
    ("", {"fractures.transmissivity": 1e-4, "fluid.viscosity": "2 cP"}, 1e-4),
    ("aperture", {"fractures.transmissivity": 3e-7}, 3e-7),
    ("aperture", {"fractures.hydraulic_conductivity": 0.01}, 1e-6),
    ("transmissivity", {"fluid.viscosity": "2 cP", "fluid.density": 1100}, 1e-4)])
def test_a_fracture_passes_its_transmissivity(kluft, write, column, settings, transmissivity):
    write("map.csv", f"x0,y0,x1,y1,{column}\n0,5,100,5,1e-4\n" if column else "x0,y0,x1,y1\n0,5,100,5\n")
    run = kluft("run", write("case.toml", SLAB), set=settings)
    assert metric(run, "discharge") == approx((transmissivity + 1e-8 * 10) / 100, rel=1e-9)


def test_heads_passed_off_as_pressures_get_a_warning(kluft, write):
    write("map.csv", "x0,y0,x1,y1\n0,5,100,5\n")
    trick = SLAB.replace("hydraulic_conductivity", "permeability").replace("head", "pressure")
    run = kluft("run", write("case.toml", trick), set={"fluid.viscosity": 1, "fractures.aperture": 5e-4})
    assert warned(run, "write head and hydraulic_conductivity")


@pytest.mark.parametrize("aperture", [None, 1e-3])
def test_a_set_draws_transmissivities(kluft, write, aperture):
    run = kluft("generate", write("case.toml", """
        fluid.viscosity = "2 cP"
        network.box = { min = [0, 0], max = [100, 100] }
        [[network.sets]]
        count = 2000
        orientation.azimuth = 0
        length = 4
        transmissivity = { distribution = "lognormal", mean = "0.864 m2/d", std = "0.432 m2/d" }
        transmissivity_exponent = 0.5"""), set={"fractures.aperture": aperture} if aperture else {})
    apertures, permeabilities = (run.read(f"network/{name}") for name in ("aperture", "permeability"))
    drawn = apertures * permeabilities * 9810 / 2e-3
    assert [drawn.mean(), drawn.std()] == approx([2e-5, 1e-5], abs=4e-5 / math.sqrt(2000))
    assert apertures == approx(aperture or np.sqrt(12 * permeabilities))


@pytest.mark.parametrize("conductivity", [1e-6, 0])
def test_recharge_is_per_horizontal_area(kluft, write, conductivity):
    write("map.csv", "x0,y0,x1,y1\n10,-1,10,80\n80,-1,80,80\n40,30,40,80\n")
    run = kluft("run", write("case.toml", HILL), set={"matrix.hydraulic_conductivity": conductivity})
    assert metric(run, "discharge") == approx(100 * 0.2 / YEAR, rel=1e-9)
    assert metric(run, "recovered_mass") == approx(1, rel=0.01)
    assert not warned(run, "loses recharge")


def test_recharge_runs_off_to_the_nearest_fracture_that_drains(kluft, write):
    write("map.csv", "x0,y0,x1,y1\n10,-1,10,80\n80,-1,80,80\n40,30,40,80\n")
    level = {"matrix.hydraulic_conductivity": 0, "domain.polygon": [[0, 0], [100, 0], [100, 50], [0, 50]]}
    run = kluft("run", write("case.toml", HILL), set={**level, "output.fields": True, "transport.scheme": "none"})
    flows = np.abs(run.read("sections/main/fields/line_flow")) * YEAR / 0.2
    assert set(flows[flows > 0].round(6)) == {45, 55}
    write("map.csv", "x0,y0,x1,y1\n40,30,40,80\n")
    assert warned(kluft("run", "case.toml", set={**level, "transport.scheme": "none"}), 'loses recharge on "top"')


@pytest.mark.parametrize("settings, message", [
    ({"matrix.conductivity": 1}, '"matrix.hydraulic_conductivity"'), ({"matrix.K": 1}, "hydraulic_conductivity"),
    ({"matrix.k": 1}, '"matrix.permeability"'), ({"fractures.T": 1}, '"fractures.transmissivity"'),
    ({"boundary.left.hydraulic_head": 1}, '"boundary.left.head"'),
    ({"boundary.top.infiltration": 1}, '"boundary.top.recharge"'),
    ({"boundary.left": '{pressure = "12 m"}'}, "a unit of the key head"),
    ({"fractures.permeability": "1 m/d"}, "a unit of the key hydraulic_conductivity"),
    ({"matrix.permeability": 1e-15}, "give either"), ({"boundary.left.pressure": 1}, "give either"),
    ({"boundary.bottom.recharge": 1e-9}, "faces up"),
    ({"boundary.stretches": '[{name = "top", from = [0, 0], to = [9, 0]}]'}, "a side has this name"),
    ({"boundary.stretches": '[{name = "a", from = [0, 0], to = [9, 0]}, {name = "a", from = [20, 0], to = [29, 0]}]'},
     "another stretch")])
def test_mistakes_point_to_the_right_key(kluft, write, settings, message):
    write("map.csv", "x0,y0,x1,y1,aperture\n0,5,100,5,1e-4\n")
    assert message in kluft.refuses("check", write("case.toml", SLAB), set=settings)


def test_no_effective_permeability_between_holes(kluft, write):
    run = kluft("run", write("case.toml", """
        domain.polygon = [[0, 0], [9, 0], [9, 6], [0, 6]]
        domain.holes = [{ min = [2, 2], max = [3, 3] }, { min = [6, 2], max = [7, 3] }]
        matrix.permeability = 1e-14
        boundary.stretches = [{ from = [2, 2], to = [2, 2], inflow = 1e-5 }, { from = [6, 2], to = [6, 2], head = 0 }]
        mesh.size = 0.5
        transport.scheme = "none" """))
    assert metric(run, "discharge") == approx(4e-5) and metric(run, "effective_permeability") is None


def test_the_linear_tensor_is_doubted_where_a_fracture_only_cuts_a_corner(kluft, write):
    write("map.csv", "x0,y0,x1,y1,aperture\n0,8,2,10,1e-3\n")
    case, k = write("case.toml", SLAB), 1e-8 * 1e-3 / 9810
    run = kluft("run", case, set={"flow.permeability_tensor": True})
    assert metric(run, "permeability_xx") > 100 * k and warned(run, "flow.tensor_sides")
    for sides in ("periodic", "No_Flow"):
        run = kluft("run", case, set={"flow.tensor_sides": sides})
        assert metric(run, "permeability_xx") == approx(k, rel=0.02) and not warned(run, "flow.tensor_sides")
    slanted = {"domain": "{polygon = [[0, 0], [100, 0], [100, 12], [0, 10]]}", "flow.tensor_sides": "periodic"}
    assert "must be a rectangle" in kluft.refuses("check", case, set=slanted)

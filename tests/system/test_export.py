"""kluft export, read back with meshio, Python's own parsers and the program's readers."""
import csv
import json
import shutil
import xml.etree.ElementTree as xml

import meshio
import numpy as np
import pytest

from conftest import SMALL_CASE, approx, assert_same_data
from gis_files import write_shapefile

HOSTILE = '=1+1,"a";<b>'
ROCK = """
[matrix]
permeability = 1e-13
porosity = 0.1
[fractures]
aperture = 1e-4
[boundary]
left = { pressure = 1000.0 }
right = { pressure = 0.0 }
[mesh]
size = 0.2
[transport]
scheme = "upwind"
steps = 50
"""
# Far from the origin, as real maps are.
BLOCK = f"""
realizations = 2
[network]
box = {{ min = [500000.0, 7000000.0, -2.0], max = [500004.0, 7000004.0, 0.0] }}
[[network.sets]]
name = "é joints"
p32 = 1.0
orientation = {{ distribution = "uniform" }}
shape = "rectangle"
length = 1.1
width = 0.7
aperture = {{ distribution = "lognormal", mean = 2e-4, std = 5e-5 }}
permeability = 3e-20
[[network.sets]]
name = "plain"
p32 = 0.5
orientation = {{ distribution = "uniform" }}
radius = 0.5
[[sections]]
name = '{HOSTILE}'
from = [500000.5, 7000000.0]
to = [500003.5, 7000004.0]
[[sections]]
name = "north"
from = [500000.0, 7000003.0]
to = [500004.0, 7000003.0]
""" + ROCK
MAP = '[network]\ntraces = "map.csv"\n[domain]\nmin = [0, 0]\nmax = [2, 1]\n' + ROCK
TRACES = """id,x,y,set,aperture
4,0.1,0.2,"a ""b"" c",2e-4
4,0.7,0.30000000000000004,,
4,1.5,0.1,,
9,1,0.5,,
9,3,0.9,,
"""


def export(kluft, result, output, *options):
    return kluft("export", result.output, *options, output=output)


def rows(run):
    with open(run.output, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def column(table, name):
    return np.array([float(row[name] or "nan") for row in table])


def table_of(result, path, realization=0):
    start, count = (int(result.read(path + suffix)[realization]) for suffix in ("_start", "_count"))
    return result.read(path)[start:start + count]


def cell_data(mesh, name, kind):
    return np.concatenate([data for block, data in zip(mesh.cells, mesh.cell_data[name]) if block.type == kind])


def areas(mesh):
    a, b, c = mesh.points[mesh.get_cells_type("triangle")].transpose(1, 0, 2)
    return np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2


def lengths(mesh):
    a, b = mesh.points[mesh.get_cells_type("line")].transpose(1, 0, 2)
    return np.linalg.norm(b - a, axis=1)


@pytest.fixture
def small(kluft):
    return kluft("run", SMALL_CASE, set={"realizations": 3})


@pytest.fixture
def mapped(kluft, write):
    write("site/map.csv", TRACES)
    return kluft("run", write("site/case.toml", MAP))


def test_tables_hold_the_stored_bits(kluft, small):
    metrics = rows(export(kluft, small, "m.csv"))
    assert [row["status"] for row in metrics] == ["completed"] * 3
    assert (column(metrics, "sections/main/discharge (m2/s)") == small.read("sections/main/discharge")).all()

    curves = rows(export(kluft, small, "c.csv", "--format", "curves"))
    stored = small.read("sections/main/breakthrough")
    assert (column(curves, "breakthrough (kg/s)").reshape(stored.shape) == stored).all()
    assert (column(curves, "time (s)").reshape(stored.shape) == small.read("sections/main/time")).all()
    one = rows(export(kluft, small, "one.csv", "--format", "curves", "--realization", 2))
    assert one == [row for row in curves if row["realization"] == "2"]

    bands = rows(export(kluft, small, "b.csv", "--format", "bands"))
    assert column(bands, "mean (kg/s)") == approx(stored.mean(axis=0), rel=1e-9, abs=1e-25)
    assert column(bands, "q25 (kg/s)") == approx(np.quantile(stored, 0.25, axis=0), rel=1e-9, abs=1e-25)


def test_levels_get_columns_and_the_finest_gives_the_mesh(kluft):
    result = kluft("converge", SMALL_CASE, set={"realizations": 1, "mesh.size": 0.4, "transport.scheme": "none"})
    (row,) = rows(export(kluft, result, "m.csv"))
    vertices = result.read("sections/main/vertices")[0]
    assert [float(row[f"sections/main/vertices[{i}]"]) for i in range(len(vertices))] == list(vertices)
    assert len(meshio.read(export(kluft, result, "m.msh").output).points) == vertices[-1]
    assert "no transport" in kluft.refuses("export", result.output, output="series.pvd")


def test_names_stay_text_and_sections_stand_in_the_rock(kluft, write):
    result = kluft("run", write("block.toml", BLOCK), set={"realizations": 1, "output.fields": True})
    for name in ["metrics", "curves", "bands"]:
        table = rows(export(kluft, result, name + ".csv", "--format", name))
        cells = [*table[0], *(cell for row in table for cell in row.values())]
        assert any(HOSTILE in cell for cell in cells) and not any(cell.startswith("=") for cell in cells)

    mesh = meshio.read(export(kluft, result, "walls.vtu").output)
    section = cell_data(mesh, "section", "triangle")
    assert [areas(mesh)[section == i].sum() for i in (0, 1)] == approx([10, 8])
    assert (mesh.points[mesh.get_cells_type("triangle")[section == 1]][..., 1] == 7000003).all()
    assert "--section" in kluft.refuses("export", result.output, output="walls.msh")
    wall = meshio.read(export(kluft, result, "wall.msh", "--section", HOSTILE).output)
    assert wall.points.max(axis=0) == approx([5, 0, 0]) and areas(wall).sum() == approx(10)


def test_uniform_flow_through_an_oblique_wall(kluft, write):
    result = kluft("run", write("block.toml", BLOCK), set={"network.intensity_factor": 0, "realizations": 1})
    mesh = meshio.read(export(kluft, result, "wall.vtu", "--section", HOSTILE).output)
    along = np.array([0.6, 0.8, 0])
    distance = (mesh.points - [500000.5, 7000000, 0]) @ along
    assert mesh.point_data["pressure"] == approx(1000 * (1 - distance / 5), abs=1e-4)
    assert np.abs(cell_data(mesh, "velocity", "triangle") / (1e-13 / 1e-3 * 200) - along).max() < 1e-6


def test_a_barrier_keeps_its_jump(kluft, write):
    write("map.csv", "x0,y0,x1,y1,permeability\n1,-1,1,2,1e-17\n")
    result = kluft("run", write("case.toml", MAP))
    mesh = meshio.read(export(kluft, result, "barrier.vtu").output)
    on_barrier = mesh.point_data["pressure"][np.isclose(mesh.points[:, 0], 1)]
    # In series: 1 m of matrix, a barrier that resists as much, and 1 m of matrix.
    assert np.unique(on_barrier.round(2)) == approx([333.33, 500, 666.67])


def test_the_mesh_conforms_and_is_the_one_that_was_solved(kluft, small):
    mesh = meshio.read(export(kluft, small, "m.msh", "--realization", 1).output)
    assert len(mesh.points) == small.read("sections/main/vertices")[1] and areas(mesh).sum() == approx(2)
    tags = cell_data(mesh, "gmsh:physical", "line")
    fractures = np.isin(tags, [tag for name, (tag, _) in mesh.field_data.items() if name.startswith("fracture-")])
    assert lengths(mesh)[fractures].sum() == approx(small.read("sections/main/trace_length")[1])
    assert lengths(mesh)[tags == mesh.field_data["outline"][0]].sum() == approx(6)
    edges = {frozenset(pair) for t in mesh.get_cells_type("triangle") for pair in zip(t, np.roll(t, 1))}
    assert all(frozenset(line) in edges for line in mesh.get_cells_type("line"))


def test_a_time_series_holds_the_injected_mass(kluft, small):
    first = small.read("sections/main/t05")[1] / 20
    run = export(kluft, small, "a&b.pvd", "--realization", 1, "--snapshots", f"{first},{2 * first}")
    assert run.json["recomputed"] and run.json["warnings"] == []
    frames = xml.parse(run.output).findall("Collection/DataSet")
    assert [float(frame.get("timestep")) for frame in frames] == [first, 2 * first]
    centres = []
    for frame in frames:
        mesh = meshio.read(run.output.parent / frame.get("file"))
        matrix = 0.1 * areas(mesh) * cell_data(mesh, "concentration", "triangle")
        fractures = 1e-4 * lengths(mesh) * cell_data(mesh, "concentration", "line")
        assert matrix.sum() + fractures.sum() == approx(1, rel=0.02)
        centres.append(np.average(mesh.points[mesh.get_cells_type("triangle"), 0].mean(axis=1), weights=matrix))
    assert 0 < centres[0] < centres[1]
    a, b = mesh.get_cells_type("line").T
    drop = mesh.point_data["pressure"][a] - mesh.point_data["pressure"][b]
    downhill = (mesh.points[b] - mesh.points[a]) * drop[:, None]
    assert ((downhill * cell_data(mesh, "velocity", "line")).sum(axis=1) > -1e-12).all()

    times = export(kluft, small, "usual.pvd").json["times"]
    assert len(times) == 20 and times[-1] == small.read("sections/main/t95")[0]


def test_a_realization_as_a_result_equals_running_it_alone(kluft, small):
    alone = kluft("run", SMALL_CASE, "--realization", 2, set={"transport.snapshots": "[3600.0, 86400.0]"})
    again = export(kluft, small, "again.h5", "--realization", 2, "--snapshots", "1h,1d")
    assert_same_data(again.output, alone.output)
    series = export(kluft, again, "stored.pvd").json
    assert series["times"] == [3600, 86400] and series["realization"] == 2 and not series["recomputed"]


@pytest.mark.parametrize("name", ["porepy", "dfnworks", "fab"])
def test_a_3d_network_reads_back(kluft, write, name):
    stored = kluft("generate", write("block.toml", BLOCK))
    run = export(kluft, stored, "network.txt", "--format", name, "--realization", 1)
    assert not run.json["recomputed"]
    back = kluft("generate", write("back.toml", '[network]\nfractures = "network.txt"\n'))
    for table in ["points", "point_count"] + (["set", "aperture"] if name == "fab" else []):
        np.testing.assert_array_equal(table_of(back, "network/" + table), table_of(stored, "network/" + table, 1))
    if name == "fab":
        np.testing.assert_allclose(table_of(back, "network/permeability"), table_of(stored, "network/permeability", 1))
        assert back.read("network/set_names")[0] == "é joints\nplain\n"
    if name == "porepy":
        assert (back.read("network/box") == stored.read("network/box")).all()

    bare = kluft("generate", "block.toml", set={"generate.store": "none"})
    again = export(kluft, bare, "again.txt", "--format", name, "--realization", 1)
    assert again.json["recomputed"] and again.output.read_bytes() == run.output.read_bytes()


@pytest.mark.parametrize("name", ["geojson", "porepy"])
def test_traces_read_back(kluft, write, mapped, name):
    def read_back(result, *options):
        export(kluft, result, "traces.txt", "--force", "--format", name, *options)
        return kluft("generate", write("back.toml", '[network]\ntraces = "traces.txt"\n'))

    assert mapped.json["network"]["format"] == "vertices"
    stored, back = kluft("generate", "site/case.toml"), read_back(mapped)
    for table in ["points", "point_count"] + (["set", "aperture"] if name == "geojson" else ["id"]):
        np.testing.assert_array_equal(table_of(back, "network/" + table), table_of(stored, "network/" + table))

    block = kluft("generate", write("block.toml", BLOCK))
    for result in block, kluft("generate", "block.toml", set={"generate.store": "none"}):
        back = read_back(result, "--section", "north")
        assert (table_of(back, "network/points") == table_of(block, "sections/north/traces/points")).all()


def test_networks_for_paraview_and_a_gis(kluft, write, mapped):
    stored = kluft("generate", write("block.toml", BLOCK))
    mesh = meshio.read(export(kluft, stored, "block.vtk").output)
    corners = [cell for block in mesh.cells for cell in block.data]
    assert (mesh.points[np.concatenate(corners)] == table_of(stored, "network/points")).all()
    assert [len(cell) for cell in corners] == list(table_of(stored, "network/point_count"))

    mesh = meshio.read(export(kluft, mapped, "map.vtk").output)
    assert mesh.points[mesh.get_cells_type("line")[1]].tolist() == [[0.7, 0.30000000000000004, 0], [1.5, 0.1, 0]]
    assert cell_data(mesh, "fracture", "line").tolist() == [4, 4, 9]
    np.testing.assert_array_equal(cell_data(mesh, "aperture", "line"), [2e-4, 2e-4, np.nan])

    layer = json.loads(export(kluft, mapped, "map.geojson", "--crs", "EPSG:25832").output.read_text())
    assert layer["crs"]["properties"]["name"] == "EPSG:25832"
    assert layer["features"][0]["properties"] == {"fracture": 4, "set": 'a "b" c', "aperture": 2e-4}


def test_an_empty_network_is_exported(kluft, write):
    empty = kluft("generate", write("block.toml", BLOCK), set={"network.intensity_factor": 0})
    assert export(kluft, empty, "none.dat").output.read_text() == "nPolygons: 0\n"
    assert json.loads(export(kluft, empty, "none.geojson", "--section", "north").output.read_text())["features"] == []


def test_inputs_may_move_but_not_change(kluft, write, mapped, tmp_path):
    before = export(kluft, mapped, "before.vtu").output.read_bytes()
    (tmp_path / "site/case.toml").unlink()
    shutil.move(tmp_path / "site", tmp_path / "moved")
    assert "--inputs" in kluft.refuses("export", mapped.output, output="a.vtu")
    assert export(kluft, mapped, "a.vtu", "--inputs", "moved").output.read_bytes() == before
    write("moved/map.csv", TRACES.replace("0.9", "0.8"))
    for output in ["b.vtu", "b.geojson", "b.h5"]:
        assert "have changed" in kluft.refuses("export", mapped.output, "--inputs", "moved", output=output)
    assert not list(tmp_path.glob("b.*")) and not list(tmp_path.glob("*.tmp"))


def test_a_shapefile_s_attributes_are_inputs_too(kluft, write, tmp_path):
    def write_map(aperture):
        write_shapefile(tmp_path / "map.shp", [[[(0.2, 0.2), (1.5, 0.7)]]], fields={"APERTURE": [aperture]})

    write_map("1e-4")
    result = kluft("generate", write("case.toml", MAP.replace(".csv", ".shp")), set={"generate.store": "none"})
    write_map("2e-4")
    assert "map.dbf have changed" in kluft.refuses("export", result.output, output="map.geojson")


def test_a_failed_realization_gives_its_reason_and_its_network(kluft):
    failed = kluft("run", SMALL_CASE, "-flow_ksp_type", "cg", "-flow_pc_type", "none", "-flow_ksp_max_it", 1,
                   set={"realizations": 1, "transport.scheme": "none"}, status=3)
    (row,) = rows(export(kluft, failed, "m.csv"))
    assert row["status"] == "failed" and row["reason"] == failed.read("realizations/reason")[0]
    assert len(json.loads(export(kluft, failed, "n.geojson").output.read_text())["features"]) > 10


def test_nothing_is_overwritten(kluft, write, mapped):
    assert kluft("export", mapped.output).json["files"] == [mapped.output.stem + "-metrics.csv"]
    assert "--force" in kluft.refuses("export", mapped.output)
    kluft("export", mapped.output, "--force")
    frame = write("series-001.vtu", "mine")
    assert frame.name in kluft.refuses("export", mapped.output, output="series.pvd")
    assert frame.read_text() == "mine" and not frame.with_name("series-000.vtu").exists()
    for target in [mapped.output, "site/map.csv"]:
        assert "is an input" in kluft.refuses("export", mapped.output, "--force", output=target)


def test_bad_requests_are_refused(kluft, write, mapped):
    for words, cause in [("--output a.xyz", "names no format"), ("--format stl", "geojson"),
                         ("--realization 1", "0 to 0"), ("--section east", "but main"),
                         ("--format fab", "3D fractures"), ("--format geojson --section east", "no section"),
                         ("--format curves --curve tau", "breakthrough"), ("--frames 3", "no effect"),
                         ("--format pvd --snapshots 5,3", "rising"), ("--format pvd --snapshots 1e30", "curves end"),
                         ("--format pvd --snapshots 5 --frames 2", "either")]:
        assert cause in kluft.refuses("export", mapped.output, *words.split())
    block = kluft("generate", write("block.toml", BLOCK)).output
    assert "--section" in kluft.refuses("export", block, "--format", "geojson")
    assert "no meshes" in kluft.refuses("export", block, "--format", "vtu")
    assert "no realizations" in kluft.refuses("export", kluft("analyze", "site/map.csv", output="map.h5").output)

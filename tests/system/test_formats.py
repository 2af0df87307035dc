"""The binary GIS formats, through `kluft generate`. The text formats are tested in tests/io."""
import pytest
from conftest import approx, assert_same_data
from gis_files import METRES, geometry, write_geopackage, write_shapefile

X, Y = 500000.125, 6700000.0
LINES = [[[(X, Y), (X + 1, Y + 1), (X + 3, Y)]], [[(X, Y + 2), (X + 1, Y + 2)], [(X + 2, Y + 2), (X + 3, Y + 3)]], None]
SETS, APERTURES = ["sever č", "b", ""], [1e-4, 0.25, None]
AREA = [[(X, Y), (X, Y + 3), (X + 3, Y + 3), (X + 3, Y), (X, Y)],
        [(X + 2, Y + 1), (X + 2.5, Y + 1), (X + 2.5, Y + 1.5), (X + 2, Y + 1)]]


@pytest.fixture
def case(write):
    return write("case.toml", "")


def write_package(path, **options):
    rows = [(parts and geometry(parts, **options), *rest) for parts, *rest in zip(LINES, SETS, APERTURES)]
    layers = {"my traces": ("MULTILINESTRING", rows), "area": ("POLYGON", [(geometry(AREA, 3, **options), "", "")])}
    return write_geopackage(path, layers)


def test_gis_files_give_what_a_table_gives(kluft, case, write, tmp_path):
    rows = [f"{number},{a[0]},{a[1]},{b[0]},{b[1]},{SETS[number - 1]},{APERTURES[number - 1]}\n"
            for number, parts in enumerate(LINES[:2], 1) for part in parts for a, b in zip(part, part[1:])]
    table = write("map.csv", "id,x0,y0,x1,y1,set,aperture\n" + "".join(rows))
    corners = write("area.csv", "".join(f"{ring},{x},{y}\n" for ring, part in enumerate(AREA) for x, y in part))
    expected = kluft("generate", case, set={"network.traces": table, "domain.file": corners})

    # A shapefile numbers its features from 0.
    fields = {"SET": ["", *SETS], "APERTURE": ["", *APERTURES]}
    area = write_shapefile(tmp_path / "area.shp", [AREA], kind=5)
    files = [(write_shapefile(tmp_path / "a.shp", [None, *LINES], fields=fields), area),
             (write_shapefile(tmp_path / "b.shp", [None, *LINES], 13, fields, encoding="1250"), area),
             (write_package(tmp_path / "a?%.gpkg"),) * 2,
             (write_package(tmp_path / "b.gpkg", order=">", heights=True),) * 2]
    (tmp_path / "b.dbf").rename(tmp_path / "B.DBF")
    for traces, domain in files:
        run = kluft("generate", case, set={"network.traces": traces, "domain.file": domain})
        assert_same_data(expected.output, run.output, "network")
        assert_same_data(expected.output, run.output, "sections")
        assert any("features without a line skipped" in warning for warning in run.json["warnings"])


def test_feet_are_converted_and_degrees_refused(kluft, case, tmp_path):
    lines = [[[(20, 60), (23, 64)]]]
    feet = write_shapefile(tmp_path / "feet.shp", lines, reference=METRES.replace('"Meter",1', '"Foot",0.3048'))
    run = kluft("generate", case, set={"network.traces": feet})
    assert run.json["sections"]["main"]["trace_length"]["mean"] == approx(5 * 0.3048)
    degrees = write_shapefile(tmp_path / "degrees.shp", lines, reference='GEOGCS["WGS 84",UNIT["Degree",0.01745]]')
    assert "EPSG:32634" in kluft.refuses("generate", case, set={"network.traces": degrees})


def test_damaged_and_ambiguous_files_are_refused(kluft, case, tmp_path):
    def message(path):
        return kluft.refuses("generate", case, set={"network.traces": path})

    shapes = write_shapefile(tmp_path / "map.shp", LINES[:2])
    shapes.write_bytes(shapes.read_bytes()[:-20])
    assert "feature 1: the shape is damaged" in message(shapes)
    shapes.with_suffix(".shx").unlink()
    assert "the .shx file, is missing" in message(shapes)

    layer = ("LINESTRING", [(geometry(LINES[0]), "", "")])
    two = write_geopackage(tmp_path / "two.gpkg", {"a": layer, "b": layer})
    assert 'the option layer takes one of: "a"' in message(two)
    assert kluft("generate", case, set={"network.traces": two, "network.layer": "B"}).json["realizations"]["completed"]
    short = write_geopackage(tmp_path / "short.gpkg", {"a": ("LINESTRING", [(geometry(LINES[0])[:-1], "", "")])})
    assert "feature 1: the geometry is cut short" in message(short)

"""The formats that GDAL reads, through the program. The others are tested in tests/formats."""
import http.server
import json
import threading

import pytest
from conftest import approx, assert_same_data
from gis_files import (DEGREES, METRES, dxf, geometry, write_archive, write_geopackage, write_ods, write_shapefile,
                       write_xlsx)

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


def test_feet_are_converted(kluft, case, tmp_path):
    lines = [[[(20, 60), (23, 64)]]]
    feet = write_shapefile(tmp_path / "feet.shp", lines, reference=METRES.replace('"Meter",1', '"Foot",0.3048'))
    run = kluft("generate", case, set={"network.traces": feet})
    assert run.json["sections"]["main"]["trace_length"]["mean"] == approx(5 * 0.3048)


def test_damaged_and_ambiguous_files_are_refused(kluft, case, tmp_path):
    def message(path):
        return kluft.refuses("generate", case, set={"network.traces": path})

    shapes = write_shapefile(tmp_path / "map.shp", LINES[:2])
    shapes.write_bytes(shapes.read_bytes()[:-20])
    assert "feature 1: the shape is damaged" in message(shapes)
    shapes.with_suffix(".shx").unlink()
    assert "the .shx file, is missing" in message(shapes)

    layer = ("LINESTRING", [(geometry(LINES[0]), "", None)])
    two = write_geopackage(tmp_path / "two.gpkg", {"a": layer, "b": layer})
    assert 'the option layer takes one of: "a"' in message(two)
    assert kluft("generate", case, set={"network.traces": two, "network.layer": "B"}).json["realizations"]["completed"]
    short = write_geopackage(tmp_path / "short.gpkg", {"a": ("LINESTRING", [(geometry(LINES[0])[:-1], "", "")])})
    assert "feature 1: the shape is damaged, or the file is cut short" in message(short)
    endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i fid, NULL geom FROM n WHERE "
    for name, condition in {"rows": "i > 0", "none": "i < 0"}.items():
        view = write_geopackage(tmp_path / f"{name}.gpkg", {"a": ("LINESTRING", endless + condition)})
        assert "a view that does not end" in message(view)


def kml(body, prolog=""):
    return f'<?xml version="1.0"?>{prolog}<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


def placemark(kind, points, style=""):
    coordinates = f'<coordinates>{" ".join(f"{x},{y}" for x, y in points)}</coordinates>'
    if kind == "Polygon":
        coordinates = f"<outerBoundaryIs><LinearRing>{coordinates}</LinearRing></outerBoundaryIs>"
    return f"<Placemark>{style}<{kind}>{coordinates}</{kind}></Placemark>"


CROSS = [[(0, 3), (10, 3)], [(4, 0), (4, 5), (4, 8)]]
ROWS = [["A wall"], [], ["x0", "y0", "x1", "y1", "set"], [0, 3, 10, 3, "ö"], [4, 0, 4, 8.0, "b"]]
TEXTS = {"map.csv": 'set;WKT\nö;"LINESTRING (0 3,10 3)"\nb;MULTILINESTRING ((4 0, 4 5), (4 5, 4 8))\n',
         "map.dxf": dxf({"ö": CROSS[:1], "b": CROSS[1:]}),
         "feet.dxf": dxf({"ö": [[(x / 0.3048, y / 0.3048) for x, y in line] for line in CROSS]}, unit=2),
         "template.dxf": dxf({"ö": CROSS}, unit=1),
         "map.kml": kml("<name>ö</name>" + placemark("LineString", [(27, 45), (27, 45.01)])
                        + placemark("LineString", [(26.995, 45.005), (27.005, 45.005)]))}
# At 45°, a degree of latitude is 111.132 km long and one of longitude 78.847 km; UTM shrinks its middle by 0.9996.
KML_LENGTH = 0.9996 * (1111.32 + 788.40)


@pytest.mark.parametrize("name", TEXTS)
def test_text_formats_give_the_same_however_they_are_saved(kluft, tmp_path, name):
    for encoding, end in [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", " \r\n"), ("cp1252", "\r")]:
        (tmp_path / name).write_bytes(TEXTS[name].replace("\n", end).encode(encoding))
        result = kluft("analyze", name).json
        assert (result["traces"], result["nodes"]["x"]) == (2, 1)
        assert result["trace_length"] == approx(KML_LENGTH if name == "map.kml" else 18, rel=2e-5)


def test_a_drawings_layers_are_sets(kluft, write):
    drawing = write("map.dxf", dxf({"joints": CROSS, "frame": [[(0, 0), (5, 0), (5, 8), (0, 8), (0, 0)]]}))
    assert "each as a set" in kluft("analyze", drawing).stderr
    result = kluft("analyze", drawing, "--layer", "Joints", "--area", drawing, "--area-layer", "frame").json
    assert (result["area"], result["trace_length"]) == (40, 13)
    assert '"frame", "joints"' in kluft.refuses("analyze", drawing, "--layer", "faults")
    assert "cut short" in kluft.refuses("analyze", write("short.dxf", drawing.read_text()[:-40]))


def test_placemarks_are_found_in_every_folder(kluft, write):
    line = [placemark("LineString", [(8, 47 + i / 100), (8.01, 47 + i / 100)]) for i in range(4)]
    inner = f"<Folder><name>b</name>{line[2]}</Folder>"
    nested = write("map.kml", kml(f"{line[0]}<Folder><name>a</name>{line[1]}{inner}</Folder>{line[3]}"))
    assert kluft("analyze", nested).json["traces"] == 4
    assert kluft("analyze", nested, "--layer", "b").json["traces"] == 1


def test_workbooks_are_tables(kluft, tmp_path):
    log = [["Depth (ft)", "Dip", "Dip Dir"], [10, 60, 5], [20, 60, "deep"]]
    book = write_xlsx(tmp_path / "book.xlsx", {"Map": ROWS, "Empty": [], "Log": log})
    for words in [[book, "--sheet", "map"], [write_ods(tmp_path / "book.ods", ROWS)]]:
        assert kluft("analyze", *words).json["trace_length"] == 18
    assert 'takes one of: "Map", "Log"' in kluft.refuses("analyze", book)
    assert 'book.xlsx:3: "deep"' in kluft.refuses("borehole", book, "--sheet", "Log")
    one = write_xlsx(tmp_path / "log.xlsx", {"Log": log[:2]})
    assert kluft("borehole", one, "--from", 0, "--to", 4).json["p32"] == approx(0.5)


def test_degrees_are_projected_in_every_format(kluft, write, tmp_path):
    lines = [[(27, 45), (27, 45.01)], [(26.995, 45.005), (27.005, 45.005)]]
    rows = "".join(f"{number},{x},{y}\n" for number, line in enumerate(lines) for x, y in line)
    layers = {"a": ("MULTILINESTRING", [(geometry(lines), "", None)])}
    for words in [[write_shapefile(tmp_path / "map.shp", [[line] for line in lines], reference=DEGREES)],
                  [write_geopackage(tmp_path / "map.gpkg", layers, DEGREES)],
                  [write("map.geojson", json.dumps({"type": "MultiLineString", "coordinates": lines}))],
                  [write("named.csv", "id,Longitude,Latitude\n" + rows)],
                  [write("plain.csv", "id,x,y\n" + rows), "--crs", "EPSG:4326"],
                  [write_archive(tmp_path / "map.kmz", {"doc.kml": kml(""), "layers/a.kml": TEXTS["map.kml"]})]]:
        run = kluft("analyze", *words)
        assert run.json["trace_length"] == approx(KML_LENGTH, rel=2e-5) and "UTM zone 35N (EPSG:32635)" in run.stderr


def test_an_area_follows_its_map_into_its_system(kluft, write, case):
    # The map's middle is in zone 34, and the area's in zone 35.
    traces = write("map.kml", kml(placemark("LineString", [(23.98, 45), (24.01, 45)])))
    ring = [(24, 44.99), (24.005, 44.99), (24.005, 45.01), (24, 45.01), (24, 44.99)]
    area = write("area.kml", kml(placemark("Polygon", ring)))
    inside = approx(0.005 * 78847, rel=1e-3)
    assert kluft("analyze", traces, "--area", area).json["trace_length"] == inside
    run = kluft("generate", case, set={"network.traces": traces, "domain.file": area})
    assert run.json["sections"]["main"]["trace_length"]["mean"] == inside and "EPSG:32635" not in run.stderr


@pytest.mark.parametrize("code, line, length", [
    (2263, [(1e6, 2e5), (1e6 + 30, 2e5 + 40)], 50 * 1200 / 3937),  # New York's, in survey feet
    # Web Mercator at 27° E, 60° N, where it doubles lengths; the ellipsoid's radius is 0.25 % longer there.
    (3857, [(3005626.25, 8399737.89), (3005726.25, 8399737.89)], 50 * 1.00252 * 0.9996)])
def test_geojson_is_measured_in_true_metres(kluft, write, code, line, length):
    lines = [line, [(line[0][0], line[0][1] + 9), (line[1][0], line[1][1] + 9)]]
    text = json.dumps({"type": "MultiLineString", "coordinates": lines,
                       "crs": {"properties": {"name": f"EPSG:{code}"}}})
    assert kluft("analyze", write("map.json", text)).json["trace_length"] == approx(2 * length, rel=2e-5)


def test_gdal_is_loaded_only_for_the_files_that_need_it(kluft, write, inputs):
    def loads_gdal(*words):
        return "libgdal" in kluft(*words, env={"LD_DEBUG": "files"}).stderr

    assert not loads_gdal("analyze", inputs / "wall.csv")
    assert not loads_gdal("check", inputs / "wall.toml", "--pilot", 0)
    assert loads_gdal("analyze", write("map.dxf", TEXTS["map.dxf"]))


@pytest.fixture
def server():
    """The address of a server on loopback, which must get no request."""
    requests = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as listening:
        threading.Thread(target=listening.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{listening.server_port}"
        listening.shutdown()
    assert requests == []


def test_virtual_and_network_paths_are_never_followed(kluft, write, tmp_path, server):
    packed = write_archive(tmp_path / "maps.zip", {"map.dxf": TEXTS["map.dxf"]})
    for path in [f"/vsizip/{packed}/map.dxf", f"/vsicurl/{server}/map.shp", f"{server}/map.kml", "/vsistdin/"]:
        assert "No such file" in kluft.refuses("analyze", path)
    source = f'<OGRVRTLayer name="a"><SrcDataSource>/vsicurl/{server}/a.shp</SrcDataSource></OGRVRTLayer>'
    virtual = write("map.gpkg", f"<OGRVRTDataSource>{source}</OGRVRTDataSource>")
    assert "a GDAL virtual file" in kluft.refuses("analyze", virtual)
    assert "damaged" in kluft.refuses("analyze", virtual, "--format", "geopackage")

    other = write("other.kml", TEXTS["map.kml"])
    links = "".join(f"<NetworkLink><Link><href>{href}</href></Link></NetworkLink>"
                    for href in [f"{server}/a.kml", other])
    linking = kml(links + placemark("LineString", [(8, 47), (8.1, 47.1)], f"<styleUrl>{server}/s.kml#a</styleUrl>"))
    eager = {"LIBKML_EXTERNAL_STYLE": "YES", "LIBKML_RESOLVE_STYLE": "YES"}
    for path in [write("links.kml", linking), write_archive(tmp_path / "links.kmz", {"doc.kml": linking})]:
        assert kluft("analyze", path, env=eager).json["traces"] == 1
    for crs in [{"type": "link", "properties": {"href": f"{server}/a.prj"}},
                {"properties": {"name": f"{server}/a.prj"}}]:
        text = json.dumps({"type": "MultiLineString", "coordinates": CROSS, "crs": crs})
        assert "is not known" in kluft("analyze", write("map.json", text)).stderr
    assert "a known code" in kluft.refuses("analyze", write("map.csv", "0,0,1,1\n"), "--crs", f"{server}/a.prj")


def test_xml_entities_are_never_followed(kluft, write, tmp_path, server):
    secret = write("secret.txt", "4711")
    laughs = '<!ENTITY a0 "1">' + "".join(f'<!ENTITY a{i + 1} "{f"&a{i};" * 10}">' for i in range(9))
    laughs += '<!ENTITY e "&a9;">'
    for entities in [f'<!ENTITY e SYSTEM "file://{secret}">', f'<!ENTITY e SYSTEM "{server}/e">',
                     f'<!ENTITY % e SYSTEM "{server}/e"> %e;', laughs]:
        prolog = f"<!DOCTYPE any [{entities}]>"
        for command, text in [("analyze", prolog + '<svg xmlns="s"><style>&e;</style></svg>'),
                              ("analyze", kml("<name>&e;</name>", prolog)),
                              ("seismic", prolog + '<quakeml xmlns="q">&e;</quakeml>')]:
            assert "entities are never followed" in kluft.refuses(command, write("input.xml", text))
        packed = [write_archive(tmp_path / "map.kmz", {"doc.kml": kml("<name>&e;</name>", prolog)}),
                  write_xlsx(tmp_path / "map.xlsx", {"a": [["x0", "y0", "x1", "y1"], [0, 0, 1, "&e;"]]}, prolog)]
        for path in packed:
            assert "4711" not in kluft.refuses("analyze", path)
    outside = f'<!DOCTYPE svg SYSTEM "{server}/svg11.dtd"><svg xmlns="s"><line x2="3" y2="4"/></svg>'
    assert kluft("analyze", write("map.svg", outside)).json["trace_length"] == 5

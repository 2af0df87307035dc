"""Writes small shapefiles, GeoPackages, drawings and workbooks from their specifications, without GDAL, which reads
them."""
import contextlib
import sqlite3
import struct
import zipfile

DEGREES = ('GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137,298.257223563]],'
           'PRIMEM["Greenwich",0],UNIT["Degree",0.0174532925199433]]')
METRES = (f'PROJCS["local",{DEGREES},PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000],'
          'PARAMETER["False_Northing",0],PARAMETER["Central_Meridian",27],PARAMETER["Scale_Factor",0.9996],'
          'PARAMETER["Latitude_Of_Origin",0],UNIT["Meter",1]]')


def write_shapefile(path, shapes, kind=3, fields=None, reference=METRES, encoding="UTF-8"):
    """A shape is a list of parts, or None. `fields` holds values by name. Kinds: 3 line, 5 polygon, 13 line Z."""
    records, index = b"", b""
    for number, parts in enumerate(shapes, 1):
        content = struct.pack("<i", 0)
        if parts:
            points = [point for part in parts for point in part]
            starts = [sum(map(len, parts[:i])) for i in range(len(parts))]
            content = struct.pack(f"<i32x{2 + len(parts)}i", kind, len(parts), len(points), *starts)
            content += b"".join(struct.pack("<2d", *point) for point in points)
            if kind == 13:
                content += struct.pack("<d", 7) * (2 + len(points))
        index += struct.pack(">2i", 50 + len(records) // 2, len(content) // 2)
        records += struct.pack(">2i", number, len(content) // 2) + content
    for suffix, body in ((".shp", records), (".shx", index)):
        header = struct.pack(">i20xi", 9994, 50 + len(body) // 2) + struct.pack("<2i64x", 1000, kind)
        path.with_suffix(suffix).write_bytes(header + body)

    fields = fields or {"id": [0] * len(shapes)}
    table = struct.pack("<4BI2H20x", 3, 120, 1, 1, len(shapes), 33 + 32 * len(fields), 1 + 12 * len(fields))
    table += b"".join(struct.pack("<11sc4xB15x", name.encode(), b"C", 12) for name in fields) + b"\r"
    for row in zip(*fields.values()):
        table += b" " + b"".join(str(value).encode(encoding).ljust(12) for value in row)
    path.with_suffix(".dbf").write_bytes(table)
    path.with_suffix(".prj").write_text(reference)
    path.with_suffix(".cpg").write_text(encoding)
    return path


def geometry(parts, kind=5, order="<", heights=False):
    """A GeoPackage's blob. Kinds: 5 several lines, 3 polygon."""
    def start(code, count):
        return struct.pack(f"{order}B2I", order == "<", code + 1000 * heights, count)

    def points(part):
        return b"".join(struct.pack(f"{order}{2 + heights}d", *point, *[7] * heights) for point in part)

    lead = (lambda part: start(2, len(part))) if kind == 5 else (lambda part: struct.pack(f"{order}I", len(part)))
    header = b"GP\0\3" + struct.pack("<i32x", 1)
    return header + start(kind, len(parts)) + b"".join(lead(part) + points(part) for part in parts)


def write_geopackage(path, layers, reference=METRES):
    """`layers` holds (type, rows) by name, and a row is a blob, a set and an aperture. Text for rows makes a view."""
    with contextlib.closing(sqlite3.connect(path)) as database, database:
        database.executescript("""
            PRAGMA application_id = 0x47504B47; PRAGMA user_version = 10200;
            CREATE TABLE gpkg_spatial_ref_sys (srs_name, srs_id INTEGER PRIMARY KEY, organization,
                                               organization_coordsys_id, definition, description);
            CREATE TABLE gpkg_contents (table_name, data_type, identifier, description, last_change, min_x, min_y,
                                        max_x, max_y, srs_id);
            CREATE TABLE gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id, z, m);""")
        database.execute("INSERT INTO gpkg_spatial_ref_sys VALUES ('own', 1, 'NONE', 1, ?, '')", [reference])
        for name, (kind, rows) in layers.items():
            database.execute("INSERT INTO gpkg_contents (table_name, data_type, srs_id) VALUES (?, 'features', 1)",
                             [name])
            database.execute("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, 1, 2, 0)", [name, kind])
            if isinstance(rows, str):
                database.execute(f'CREATE VIEW "{name}" AS {rows}')
                continue
            database.execute(f'CREATE TABLE "{name}" (fid INTEGER PRIMARY KEY, geom {kind}, "set" TEXT, aperture REAL)')
            database.executemany(f'INSERT INTO "{name}" VALUES (NULL, ?, ?, ?)', rows)
    return path


def dxf(layers, unit=6):
    """`layers` holds polylines by name. Unit 6 is the metre."""
    pairs = [(0, "SECTION"), (2, "HEADER"), (9, "$INSUNITS"), (70, unit), (0, "ENDSEC"),
             (0, "SECTION"), (2, "ENTITIES")]
    for name, lines in layers.items():
        for line in lines:
            pairs += [(0, "LWPOLYLINE"), (8, name), (90, len(line))]
            pairs += [pair for x, y in line for pair in ((10, x), (20, y))]
    return "".join(f"{code:3}\n{value}\n" for code, value in [*pairs, (0, "ENDSEC"), (0, "EOF")])


def write_archive(path, members):
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return path


def write_xlsx(path, sheets, prolog=""):
    """`sheets` holds rows of numbers and texts by name."""
    def cell(place, value):
        if isinstance(value, str):
            return f'<c r="{place}" t="inlineStr"><is><t>{value}</t></is></c>'
        return f'<c r="{place}"><v>{value!r}</v></c>'

    def row(number, values):
        return f'<row r="{number}">{"".join(cell(f"{c}{number}", v) for c, v in zip("ABCDEFGH", values))}</row>'

    numbered = list(enumerate(sheets, 1))
    members = {f"xl/worksheets/sheet{i}.xml": prolog + "<worksheet><sheetData>" + "".join(
        row(*each) for each in enumerate(sheets[name], 1) if each[1]) + "</sheetData></worksheet>"
        for i, name in numbered}
    members["[Content_Types].xml"] = ('<Types><Override PartName="/xl/worksheets/sheet1.xml" ContentType="application/'
                                      'vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"/></Types>')
    members["xl/workbook.xml"] = "<workbook><sheets>" + "".join(
        f'<sheet name="{name}" sheetId="{i}" r:id="r{i}"/>' for i, name in numbered) + "</sheets></workbook>"
    members["xl/_rels/workbook.xml.rels"] = "<Relationships>" + "".join(
        f'<Relationship Id="r{i}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet" '
        f'Target="worksheets/sheet{i}.xml"/>' for i, _ in numbered) + "</Relationships>"
    return write_archive(path, members)


def write_ods(path, rows):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value!r}"/>'

    table = "".join(f'<table:table-row>{"".join(map(cell, row))}</table:table-row>' for row in rows)
    return write_archive(path, {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "content.xml": '<office:document-content><office:body><office:spreadsheet><table:table table:name="one">'
                       f"{table}</table:table></office:spreadsheet></office:body></office:document-content>"})

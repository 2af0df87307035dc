#include "formats/file_kind.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "formats/text.hpp"
#include "formats/xml.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::formats {
namespace {

using namespace std::string_view_literals;

struct FileKind {
  std::string_view sign;
  std::string_view description;
  std::size_t offset = 0;
};

constexpr std::string_view zip_sign = "PK\3\4";
constexpr std::string_view office_sign = "\xD0\xCF\x11\xE0";

constexpr FileKind binary_kinds[] = {
    {zip_sign, "a workbook or a zip archive; unpack it, or save it as CSV"},
    {office_sign, "an old Office document; save its table as CSV or .xlsx"},
    {"\x1F\x8B", "compressed with gzip; unpack it"},
    {"1AY&SY", "compressed with bzip2; unpack it", 4},
    {"\xFD\x37zXZ", "compressed with xz; unpack it"},
    {"\x28\xB5\x2F\xFD", "compressed with zstd; unpack it"},
    {"7z\xBC\xAF", "a 7-Zip archive; unpack it"},
    {"Rar!\x1A", "a RAR archive; unpack it"},
    {"ustar\0"sv, "a tar archive; unpack it", 257},
    {"ustar  \0"sv, "a tar archive; unpack it", 257},
    {"%PDF-", "a PDF document; save its drawing as SVG, or its table as CSV"},
    {"%!PS", "a PostScript drawing; save it as SVG"},
    {"{\\rtf", "an RTF document; save it as plain text"},
    {"\x89PNG", "a PNG image; trace its fractures in a GIS or a drawing program"},
    {"\xFF\xD8\xFF", "a JPEG image; trace its fractures in a GIS or a drawing program"},
    {"GIF89a", "a GIF image; trace its fractures in a GIS or a drawing program"},
    {"II*\0"sv, "a TIFF image; trace its fractures in a GIS or a drawing program"},
    {"MM\0*"sv, "a TIFF image; trace its fractures in a GIS or a drawing program"},
    {"\x89HDF", "an HDF5 file; `kluft export` writes tables and networks from a result"},
    {"CDF\1", "a NetCDF file; save its table as CSV"},
    {"CDF\2", "a NetCDF file; save its table as CSV"},
    {"MATLAB 5.0 MAT", "a MATLAB file; save its matrix with writematrix"},
    {"MATLAB 7.3 MAT", "a MATLAB file; save its matrix with writematrix"},
    {"\x93NUMPY", "a NumPy array; save it with numpy.savetxt"},
    {"PAR1\x15", "a Parquet table; save it as CSV"},
    {"LASF", "a LAS point cloud, not a LAS well log"},
    {"V1.00RECORD", "a DLIS well log; export it as LAS or CSV", 4},
    {"AutoCAD Binary DXF", "a binary DXF drawing; save it as ASCII DXF"},
    {"AC10\x31", "a DWG drawing; save it as DXF"},
    {"AC10\x32", "a DWG drawing; save it as DXF"},
    {"AC10\x33", "a DWG drawing; save it as DXF"},
    {"fgb\3", "a FlatGeobuf file; convert it to a GeoPackage with ogr2ogr"},
    {"Standard Jet DB", "an Access database; export its table as CSV", 4},
    {"Standard ACE DB", "an Access database; export its table as CSV", 4},
    {"SQLite format 3", "a GeoPackage or another SQLite database; export its table as CSV"},
    {"\0\0\x27\x0A"sv, "a shapefile, which can be a map or an area; export its table as CSV"}};

/// For binary formats without a sign of their own.
constexpr FileKind binary_extensions[] = {{".dbf", "a dBase table; save it as CSV"},
                                          {".sgy", "a SEG-Y file of waveforms, not a catalogue"},
                                          {".segy", "a SEG-Y file of waveforms, not a catalogue"},
                                          {".mseed", "a miniSEED file of waveforms, not a catalogue"},
                                          {".sac", "a SAC file of waveforms, not a catalogue"},
                                          {".wcl", "a WellCAD document; export its structures as CSV or LAS"},
                                          {".dgn", "a MicroStation drawing; save it as DXF"},
                                          {".cdr", "a CorelDRAW drawing; save it as SVG"}};

/// By how the first line starts, in lower case.
constexpr FileKind text_kinds[] = {
    {"version https://git-lfs", "a Git LFS pointer, not the data; fetch them with `git lfs pull`"},
    {"# vtk datafile", "a VTK mesh, which Kluft does not read"},
    {"$meshformat", "a Gmsh mesh, which Kluft does not read"},
    {"gocad ", "a GOCAD object, which Kluft does not read"},
    {"ply\nformat", "a PLY mesh, which Kluft does not read"},
    {"!table\n", "a MapInfo table; convert it to a GeoPackage with ogr2ogr"},
    {"ncols ", "an ESRI grid, which Kluft does not read"},
    {"nlloc ", "a NonLinLoc summary; convert it to QuakeML or CSV"},
    {"projcs[", "a coordinate system; name the map that it belongs to"},
    {"geogcs[", "a coordinate system; name the map that it belongs to"},
    {"npolygons", "a dfnWorks network, not a table"},
    {"begin format", "a FracMan network, not a table"},
    {"{", "JSON, not a table; only a map or an area may be GeoJSON"},
    {"[{", "JSON, not a table; save it as CSV"},
    {"[[", "JSON or TOML, not a table; save it as CSV"}};

/// By the root element.
constexpr FileKind xml_kinds[] = {
    {"html", "a web page; download the data themselves"},
    {"svg", "an SVG drawing, which can be a map or an area but no table"},
    {"kml", "a KML file, which can be a map or an area but no table"},
    {"gpx", "a GPX file; convert it to a GeoPackage with ogr2ogr"},
    {"featurecollection", "a GML file; convert it to a GeoPackage with ogr2ogr"},
    {"ogrvrtdatasource", "a GDAL virtual file, which is never followed; name the file that it points to"},
    {"qgis", "a QGIS project; name the file of one of its layers"},
    {"vtkfile", "a VTK mesh, which Kluft does not read"},
    {"workbook", "an Excel 2003 XML workbook; save it as .xlsx or CSV"},
    {"seiscomp", "SeisComP XML; convert it to QuakeML"},
    {"fdsnstationxml", "StationXML, which lists stations and no events"}};

[[noreturn]] void refuse_as(std::string_view name, std::string_view description) {
  throw InputError(fmt::format("{}: this file is {}", name, description));
}

std::string extension_of(std::string_view name) { return lower_case(std::filesystem::path(name).extension().string()); }

}  // namespace

void refuse_binary_kind(std::string_view bytes, std::string_view name) {
  for (const FileKind& kind : binary_kinds) {
    if (bytes.size() > kind.offset && bytes.substr(kind.offset).starts_with(kind.sign))
      refuse_as(name, kind.description);
  }
  if (bytes.substr(0, 4096).find('\0') == std::string_view::npos) return;
  for (const FileKind& kind : binary_extensions) {
    if (extension_of(name) == kind.sign) refuse_as(name, kind.description);
  }
}

void refuse_text_kind(std::string_view text, std::string_view name) {
  const std::string start = lower_case(trimmed(text.substr(0, 400)));
  for (const FileKind& kind : text_kinds) {
    if (start.starts_with(kind.sign)) refuse_as(name, kind.description);
  }
  const auto holds = [&](std::string_view word) { return start.find(word) != std::string::npos; };
  if (start.starts_with("solid") && holds("facet normal")) refuse_as(name, "an STL mesh, which Kluft does not read");
  if (start.starts_with("version") && holds("charset")) {
    refuse_as(name, "a MapInfo file; convert it to a GeoPackage with ogr2ogr");
  }
  if (extension_of(name) == ".obj" && holds("v ")) refuse_as(name, "a Wavefront mesh, which Kluft does not read");
  if (extension_of(name) == ".toml") refuse_as(name, "a case, not a table");
  if (is_dxf(text)) refuse_as(name, "a DXF drawing, which can be a map or an area but no table");
  const std::string root = xml_root(text);
  for (const FileKind& kind : xml_kinds) {
    if (root == kind.sign) refuse_as(name, kind.description);
  }
  if (!root.empty()) refuse_as(name, fmt::format("XML of the kind {}, which Kluft does not read", excerpt(root)));
}

std::string_view workbook_extension(std::string_view bytes, std::string_view name) {
  if (bytes.starts_with(office_sign)) return extension_of(name) == ".xls" ? ".xls" : "";
  if (!bytes.starts_with(zip_sign)) return "";
  // An archive lists its members' names as they are.
  if (bytes.find("xl/workbook.xml") != std::string_view::npos) return ".xlsx";
  const bool is_open_document = bytes.substr(0, 200).find("opendocument.spreadsheet") != std::string_view::npos;
  return is_open_document || extension_of(name) == ".ods" ? ".ods" : "";
}

bool is_dxf(std::string_view text) {
  // Lines come in pairs of a code and a value, and code 999 is a comment.
  text = trimmed(text.substr(0, 4096));
  while (trimmed(text.substr(0, text.find('\n'))) == "999") {
    take_until(text, '\n');
    take_until(text, '\n');
  }
  const std::string_view code = trimmed(take_until(text, '\n'));
  return code == "0" && lower_case(trimmed(take_until(text, '\n'))) == "section";
}

}  // namespace kluft::formats

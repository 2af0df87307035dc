// A libFuzzer target for the reader that KLUFT_FUZZ_READER names. Any input must give a valid result or an InputError.
#include <sqlite3.h>
#include <unistd.h>

#include <cstdlib>
#include <fstream>

#include "case/file.hpp"
#include "formats/borehole_log.hpp"
#include "formats/catalog.hpp"
#include "formats/network_file.hpp"
#include "formats/text.hpp"
#include "kluft/core/errors.hpp"

namespace {

using namespace kluft;

void require(bool condition) {
  if (!condition) std::abort();
}

/// In the working directory.
std::filesystem::path written(const char* name, std::string_view bytes) {
  std::ofstream(name, std::ios::binary) << bytes;
  return name;
}

void read_network(const std::filesystem::path& path, const std::string& format) {
  const network::Network network = formats::read_network_file(path, {.format = format}).network;
  for (const network::Trace& trace : network.traces) {
    require(polyline_length(trace.points) < infinity && trace.points.size() >= 2 &&
            trace.set < std::ssize(network.set_names));
  }
  for (const network::Fracture& fracture : network.fractures) {
    require(fracture.corners.size() >= 3 && fracture.properties.aperture.value_or(1) > 0);
    for (const Vec3 p : fracture.corners) require(norm(p) < infinity);
  }
}

/// An override, a line end, and the case.
void read_case(std::string_view bytes) {
  const std::string setting(formats::take_until(bytes, '\n'));
  const auto file =
      cases::CaseFile::parse(bytes, "case.toml", setting.empty() ? std::vector<std::string>() : std::vector{setting});
  const cases::CaseTable network = file.root().table("network");
  for (const cases::CaseTable& set : network.tables("sets")) {
    set.name_or("name", "set");
    set.integer_or("count", 1);
    set.table("length").choice("distribution", {"exponential", "erlang2"}, "erlang2");
  }
  if (network.has("box")) network.table("box").numbers("min");
  if (network.has("traces")) network.file("traces");
  if (file.root().has("domain")) file.root().table("domain").points("polygon");
  file.resolved_text();
}

/// Several files, with "@@@@" between them.
void write_parts(std::string_view bytes, std::initializer_list<const char*> names) {
  for (const char* name : names) {
    const std::string_view part = bytes.substr(0, bytes.find("@@@@"));
    written(name, part);
    bytes.remove_prefix(std::min(bytes.size(), part.size() + 4));
  }
}

void read_shapefile(std::string_view bytes) {
  write_parts(bytes, {"map.shp", "map.shx", "map.dbf", "map.prj", "map.cpg"});
  read_network("map.shp", "shapefile");
}

void read_borehole(std::string_view bytes) {
  write_parts(bytes, {"log.csv", "survey.csv", "domains.csv"});
  const auto unless_empty = [](const char* name) { return std::filesystem::is_empty(name) ? "" : name; };
  formats::read_borehole_log("log.csv", {unless_empty("survey.csv"), unless_empty("domains.csv")});
}

/// One geometry in a sound database, which few mutations of a whole file would reach.
void read_geometry(std::string_view bytes) {
  static sqlite3_stmt* const update = [] {
    unlink("geometry.gpkg");
    sqlite3* database = nullptr;
    sqlite3_open("geometry.gpkg", &database);
    sqlite3_exec(
        database,
        "PRAGMA synchronous = OFF; PRAGMA journal_mode = OFF; CREATE TABLE gpkg_spatial_ref_sys (srs_id, definition);"
        "CREATE TABLE gpkg_geometry_columns AS SELECT 't' table_name, 'g' column_name, 'GEOMETRY' geometry_type_name, "
        "0 srs_id;"
        "CREATE TABLE t AS SELECT NULL g",
        nullptr, nullptr, nullptr);
    sqlite3_stmt* statement = nullptr;
    sqlite3_prepare_v2(database, "UPDATE t SET g = ?", -1, &statement, nullptr);
    return statement;
  }();
  sqlite3_bind_blob(update, 1, bytes.data(), static_cast<int>(bytes.size()), nullptr);
  require(sqlite3_step(update) == SQLITE_DONE && sqlite3_reset(update) == SQLITE_OK);
  read_network("geometry.gpkg", "geopackage");
}

void read(const std::string& reader, std::string_view bytes) {
  if (reader == "case") return read_case(bytes);
  if (reader == "shapefile") return read_shapefile(bytes);
  if (reader == "borehole") return read_borehole(bytes);
  if (reader == "geometry") return read_geometry(bytes);
  if (reader == "catalog") {
    for (const Vec3 p : formats::read_catalog(formats::Table::parse(bytes, "events")).events)
      require(norm(p) < infinity);
  } else if (reader == "area") {
    require(formats::read_area_file(written("map", bytes)).rings().front().size() >= 3);
  } else {
    read_network(written("map", bytes), reader == "table" ? "" : reader);
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  static const char* const reader = std::getenv("KLUFT_FUZZ_READER");
  try {
    read(reader == nullptr ? "table" : reader, {data, size});
  } catch (const InputError& error) {
    require(*error.what() != '\0');
  }
  return 0;
}

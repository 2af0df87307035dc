#include <fmt/format.h>
#include <sqlite3.h>

#include <algorithm>
#include <bit>
#include <memory>

#include "formats/layer.hpp"
#include "formats/text.hpp"

namespace kluft::formats {
namespace {

namespace fs = std::filesystem;

/// Well-known binary (OGC 06-103r4), with Z and M flagged as in ISO 13249 or as in PostGIS.
class BinaryGeometry {
 public:
  BinaryGeometry(std::string_view bytes, Layer& layer, Feature& feature)
      : rest_(bytes), layer_(layer), feature_(feature) {}

  void read(int depth = 0) {
    enum Type {
      point = 1,
      line = 2,
      polygon = 3,
      multi_point = 4,
      collection = 7,
      compound = 9,
      multi_curve = 11,
      multi_surface = 12
    };
    if (depth > 16) layer_.fail(feature_, "the geometry is nested too deeply");
    little_endian_ = take(1) != 0;
    const std::uint64_t code = take(4);
    const std::uint64_t type = (code & 0xFFFFFF) % 1000;
    const std::uint64_t thousands = (code & 0xFFFFFF) / 1000;
    has_z_ = (code >> 31 & 1) != 0 || thousands == 1 || thousands == 3;
    has_m_ = (code >> 30 & 1) != 0 || thousands >= 2;
    if ((code >> 29 & 1) != 0) take(4);
    if (type == point) {
      position();
    } else if (type == line) {
      add_points(feature_.lines);
    } else if (type == polygon) {
      for (std::uint64_t rings = take(4); rings > 0; --rings) add_points(feature_.rings);
    } else if ((type >= multi_point && type <= collection) || type == compound || type == multi_curve ||
               type == multi_surface) {
      for (std::uint64_t parts = take(4); parts > 0; --parts) read(depth + 1);
    } else {
      layer_.fail(feature_, fmt::format("geometry of type {} is not made of straight lines; convert it with "
                                        "`ogr2ogr -nlt CONVERT_TO_LINEAR`",
                                        type));
    }
  }

 private:
  std::uint64_t take(std::size_t size) {
    if (rest_.size() < size) layer_.fail(feature_, "the geometry is cut short");
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < size; ++i) {
      value = value << 8 | static_cast<unsigned char>(rest_[little_endian_ ? size - 1 - i : i]);
    }
    rest_.remove_prefix(size);
    return value;
  }

  Vec2 position() {
    const Vec2 p{std::bit_cast<double>(take(8)), std::bit_cast<double>(take(8))};
    if (has_z_ && std::bit_cast<double>(take(8)) != 0) layer_.has_heights = true;
    if (has_m_) take(8);
    return p;
  }

  void add_points(std::vector<std::vector<Vec2>>& parts) {
    std::uint64_t count = take(4);
    if (count > 0) parts.emplace_back();
    for (; count > 0; --count) parts.back().push_back(position());
  }

  std::string_view rest_;
  Layer& layer_;
  Feature& feature_;
  bool little_endian_ = true;
  bool has_z_ = false;
  bool has_m_ = false;
};

class Database {
 public:
  Database(const fs::path& path, const Layer& layer) : layer_(layer), budget_(1000 + fs::file_size(path) / 100) {
    std::string uri = "file:";
    for (const unsigned char c : fs::absolute(path).string()) uri += fmt::format("%{:02X}", c);
    // Opened as immutable, nothing is written beside the file; but edits that a GIS still holds in its log must be
    // seen.
    if (!fs::exists(path.string() + "-wal")) uri += "?immutable=1";
    sqlite3* opened = nullptr;
    const int status = sqlite3_open_v2(uri.c_str(), &opened, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, nullptr);
    handle_.reset(opened);
    if (status != SQLITE_OK) fail();
    // A layer may be a view, and a view may never end.
    sqlite3_progress_handler(
        opened, 10000, [](void* budget) { return static_cast<int>(--*static_cast<std::int64_t*>(budget) < 0); },
        &budget_);
  }

  template <class Visit>
  void each_row(const std::string& query, Visit visit) const {
    sqlite3_stmt* prepared = nullptr;
    if (sqlite3_prepare_v2(handle_.get(), query.c_str(), -1, &prepared, nullptr) != SQLITE_OK) fail();
    const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement(prepared, sqlite3_finalize);
    for (int status = sqlite3_step(prepared); status != SQLITE_DONE; status = sqlite3_step(prepared)) {
      if (status != SQLITE_ROW) fail();
      visit(prepared);
    }
  }

 private:
  [[noreturn]] void fail() const {
    layer_.fail(fmt::format("cannot be read as a GeoPackage: {}", sqlite3_errmsg(handle_.get())));
  }

  const Layer& layer_;
  std::int64_t budget_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_{nullptr, sqlite3_close};
};

std::string value_of(sqlite3_stmt* row, int column) {
  // SQLite's own text for a real has only 15 digits.
  if (sqlite3_column_type(row, column) == SQLITE_FLOAT) return fmt::format("{}", sqlite3_column_double(row, column));
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(row, column));
  return bytes == nullptr ? "" : std::string(bytes, sqlite3_column_bytes(row, column));
}

std::string identifier(std::string_view name) {
  std::string text = "\"";
  for (const char c : name) text.append(c == '"' ? 2 : 1, c);
  return text + '"';
}

struct Listing {
  std::string table;
  std::string column;
  std::string type;
  std::string reference;
};

Listing choose_layer(const Database& database, const Layer& layer, const std::string& wanted, bool area) {
  std::vector<Listing> fitting;
  std::vector<std::string> names;
  database.each_row(
      "SELECT table_name, column_name, geometry_type_name, definition FROM gpkg_geometry_columns "
      "LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) ORDER BY table_name",
      [&](sqlite3_stmt* row) {
        const Listing listing{value_of(row, 0), value_of(row, 1), lower_case(value_of(row, 2)), value_of(row, 3)};
        const auto is = [&](std::string_view kind) { return listing.type.ends_with(kind); };
        const bool fits =
            is("geometry") || is("collection") || (area ? is("polygon") || is("surface") : is("string") || is("curve"));
        if (wanted.empty() ? fits : lower_case(listing.table) == lower_case(wanted)) fitting.push_back(listing);
        names.push_back(fmt::format("{} ({})", excerpt(listing.table), listing.type));
      });
  if (fitting.size() == 1) return fitting[0];
  const std::string cause = wanted.empty()
                                ? fmt::format("{} layers hold {}", fitting.size(), area ? "polygons" : "lines")
                                : "no layer is named " + excerpt(wanted);
  layer.fail(fmt::format("{}; the option layer takes one of: {}", cause, joined(names)));
}

void add_binary_geometry(std::string_view bytes, Layer& layer, Feature& feature) {
  if (bytes.empty()) return;
  constexpr std::array<std::size_t, 8> envelope_bytes{0, 32, 48, 48, 64};
  const std::size_t header = bytes.size() < 8 ? 8 : 8 + envelope_bytes[bytes[3] >> 1 & 7];
  if (!bytes.starts_with("GP") || bytes.size() < header) layer.fail(feature, "the geometry is damaged");
  const bool is_empty = (bytes[3] & 0x10) != 0;
  if (!is_empty) BinaryGeometry(bytes.substr(header), layer, feature).read();
}

}  // namespace

Layer read_geopackage(const fs::path& path, const std::string& layer_name, bool area) {
  Layer layer(path.string());
  const Database database(path, layer);
  const Listing listing = choose_layer(database, layer, layer_name, area);
  layer.reference = parse_reference(listing.reference);
  // Columns are qualified, since SQLite reads an unknown quoted name as a string.
  std::string key = "NULL";
  std::string columns;
  std::vector<std::string> fields;
  database.each_row(fmt::format("PRAGMA table_info({})", identifier(listing.table)), [&](sqlite3_stmt* row) {
    const std::string name = value_of(row, 1);
    if (sqlite3_column_int(row, 5) == 1) key = fmt::format("t.{}", identifier(name));
    if (!layer.wants(name)) return;
    fields.push_back(name);
    columns += fmt::format(", t.{}", identifier(name));
  });
  std::int64_t rows = 0;
  const std::string query = fmt::format("SELECT {}, t.{}{} FROM {} AS t{}", key, identifier(listing.column), columns,
                                        identifier(listing.table), key == "NULL" ? "" : " ORDER BY 1");
  database.each_row(query, [&](sqlite3_stmt* row) {
    ++rows;
    Feature feature{sqlite3_column_type(row, 0) == SQLITE_INTEGER ? sqlite3_column_int64(row, 0) : rows};
    add_binary_geometry(value_of(row, 1), layer, feature);
    for (std::size_t i = 0; i < fields.size(); ++i)
      layer.set_field(feature, fields[i], value_of(row, static_cast<int>(i) + 2));
    layer.add(std::move(feature));
  });
  return layer;
}

}  // namespace kluft::formats

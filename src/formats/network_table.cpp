#include "formats/network_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "formats/cells.hpp"
#include "formats/network_builder.hpp"
#include "formats/text.hpp"

namespace kluft::formats {
namespace {

using Aliases = std::vector<std::string_view>;

const Aliases id_aliases{"id", "fid", "trace_id", "fracture_id", "frac_id", "line_id", "trace", "fracture", "ring"};
const Aliases x_aliases{"x", "pt_x", "point_x", "easting", "east", "x_coord"};
const Aliases y_aliases{"y", "pt_y", "point_y", "northing", "north", "y_coord"};

/// The names of a segment's start and end, with * for x or y.
constexpr std::pair<std::string_view, std::string_view> end_names[] = {
    {"*0", "*1"},       {"*1", "*2"},       {"start_*", "end_*"}, {"*_start", "*_end"},
    {"from_*", "to_*"}, {"*_from", "*_to"}, {"*_begin", "*_end"}, {"*a", "*b"}};

std::string along(std::string_view pattern, char axis) {
  std::string name(pattern);
  std::replace(name.begin(), name.end(), '*', axis);
  return name;
}

/// The columns x0, y0, x1 and y1, or none.
std::vector<Column> find_ends(const Table& table) {
  for (const auto& [start, end] : end_names) {
    if (!table.find({along(start, 'x')}, Quantity::length) && !table.find({along(start, 'y')}, Quantity::length))
      continue;
    std::vector<Column> columns;
    for (const std::string& name : {along(start, 'x'), along(start, 'y'), along(end, 'x'), along(end, 'y')}) {
      columns.push_back(table.require({name}, Quantity::length));
    }
    return columns;
  }
  return {};
}

/// Numbers the ids of a table: as they stand if all are whole numbers, else in order of appearance.
std::vector<std::int64_t> read_ids(const Table& table, const std::optional<Column>& column, bool required) {
  std::vector<std::int64_t> given;
  std::vector<std::int64_t> counted;
  std::unordered_map<std::string_view, std::int64_t> seen;
  std::int64_t last = 0;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    std::string_view text = column ? table.text(row, *column) : "";
    if (is_missing(text)) {
      if (required) table.fail(row, "the row has no id to say which line it belongs to");
      counted.push_back(++last);
      continue;
    }
    if (text.ends_with(".0") || text.ends_with(",0")) text.remove_suffix(2);
    const auto [found, added] = seen.try_emplace(text, last + 1);
    last += added;
    counted.push_back(found->second);
    const double value = parse_number(text).value_or(0.5);
    if (value == std::floor(value) && std::abs(value) < 0x1p53) given.push_back(static_cast<std::int64_t>(value));
  }
  return given.size() == counted.size() ? given : counted;
}

class EntryColumns {
 public:
  explicit EntryColumns(const Table& table) : table_(table), set_(table.find(set_aliases())) {
    for (std::size_t i = 0; i < attribute_count; ++i) {
      attributes_[i] = table.find(attribute_names()[i].aliases, attribute_names()[i].quantity);
    }
  }

  Entry at(std::size_t row, std::int64_t id) const {
    Entry entry{table_.line(row), id};
    if (set_ && !is_missing(table_.text(row, *set_))) entry.set = table_.text(row, *set_);
    for (std::size_t i = 0; i < attribute_count; ++i) {
      if (const auto& column = attributes_[i]) entry.attributes[i] = table_.maybe_number(row, *column);
    }
    return entry;
  }

 private:
  const Table& table_;
  std::optional<Column> set_;
  std::array<std::optional<Column>, attribute_count> attributes_;
};

/// The cells of a row without the padding (NaN) at its end.
std::size_t width(const Table& table, std::size_t row) {
  std::size_t cells = table.cells(row);
  while (cells > 0 && is_missing(table.text(row, Table::column(cells - 1)))) --cells;
  return cells;
}

std::vector<double> row_numbers(const Table& table, std::size_t row, std::size_t group) {
  std::vector<double> numbers(width(table, row));
  for (std::size_t i = 0; i < numbers.size(); ++i) numbers[i] = table.number(row, Table::column(i));
  if (numbers.size() % group != 0) {
    table.fail(row, fmt::format("{} numbers do not make points of {} coordinates each; if the file is of another kind, "
                                "add a header or set the option format",
                                numbers.size(), group));
  }
  return numbers;
}

std::vector<Vec3> row_corners(const Table& table, std::size_t row) {
  const auto numbers = row_numbers(table, row, 3);
  std::vector<Vec3> corners;
  for (std::size_t i = 0; i < numbers.size(); i += 3) corners.push_back({numbers[i], numbers[i + 1], numbers[i + 2]});
  return corners;
}

/// Without a header, `columns` coordinates may have an id before them, and every row must be as wide as the first.
std::optional<Column> positional(const Table& table, std::size_t columns, std::vector<Column>& coordinates) {
  const bool has_id = table.rows() > 0 && width(table, 0) == columns + 1;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (width(table, row) == columns + has_id) continue;
    table.fail(row, fmt::format("the row has {} values, not {}; name the columns in a header", width(table, row),
                                columns + has_id));
  }
  for (std::size_t i = 0; i < columns; ++i) coordinates.push_back(Table::column(i + has_id));
  return has_id ? std::optional(Table::column(0)) : std::nullopt;
}

void read_segments(const Table& table, NetworkBuilder& builder) {
  std::vector<Column> ends = find_ends(table);
  const auto ids = read_ids(table, ends.empty() ? positional(table, 4, ends) : table.find(id_aliases), false);
  if (table.find({"z0", "z1", "start_z", "z_start"})) builder.note("z is ignored: segments are read in plan");
  if (table.find({"x3"}) || (ends[0].alias == "x0" && table.find({"x2"}))) {
    table.fail("the header names more than two points; for a polyline a row, set the option format to fracpaq");
  }
  const EntryColumns columns(table);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto at = [&](std::size_t i) { return table.number(row, ends[i]); };
    builder.add_trace(columns.at(row, ids[row]), {{at(0), at(1)}, {at(2), at(3)}}, true);
  }
}

struct VertexGroup {
  std::int64_t id;
  std::vector<std::size_t> rows;
  std::vector<Vec2> points;
};

std::vector<VertexGroup> group_vertices(const Table& table, bool needs_id) {
  std::vector<Column> xy;
  std::optional<Column> id;
  if (table.find(x_aliases, Quantity::length)) {
    xy = {table.require(x_aliases, Quantity::length), table.require(y_aliases, Quantity::length)};
    id = needs_id ? table.require(id_aliases) : table.find(id_aliases);
  } else {
    id = positional(table, 2, xy);
    if (needs_id && !id) table.fail("a table of vertices needs the columns id, x and y");
  }
  const auto ids = id ? read_ids(table, id, true) : std::vector<std::int64_t>(table.rows());
  std::vector<VertexGroup> groups;
  std::unordered_map<std::int64_t, std::size_t> index;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto [found, added] = index.try_emplace(ids[row], groups.size());
    if (added) groups.push_back({ids[row]});
    groups[found->second].rows.push_back(row);
    groups[found->second].points.push_back({table.number(row, xy[0]), table.number(row, xy[1])});
  }
  return groups;
}

void read_vertices(const Table& table, NetworkBuilder& builder) {
  if (table.find({"z", "pt_z", "point_z", "elevation"})) builder.note("z is ignored: vertices are read in plan");
  const EntryColumns columns(table);
  auto groups = group_vertices(table, true);
  if (groups.size() == table.rows() && table.rows() > 0)
    table.fail("no two rows share an id, so these are points, not traces");
  for (VertexGroup& group : groups) {
    const Entry entry = columns.at(group.rows[0], group.id);
    for (const std::size_t row : group.rows) {
      const Attributes others = columns.at(row, group.id).attributes;
      if (others != entry.attributes && others != Attributes{}) {
        table.fail(row, fmt::format("the properties differ from those on line {}, where this trace starts; a table of "
                                    "segments can vary them along a trace",
                                    entry.place));
      }
    }
    builder.add_trace(entry, std::move(group.points));
  }
}

void read_polylines(const Table& table, NetworkBuilder& builder) {
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto numbers = row_numbers(table, row, 2);
    std::vector<Vec2> points;
    for (std::size_t i = 0; i < numbers.size(); i += 2) points.push_back({numbers[i], numbers[i + 1]});
    builder.add_trace({table.line(row), static_cast<std::int64_t>(row) + 1}, std::move(points));
  }
}

NetworkFile read_polygons(const Table& table, NetworkBuilder builder, double scale) {
  std::optional<Box3> box;
  std::int64_t id = 0;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    auto corners = row_corners(table, row);
    if (row > 0 || corners.size() != 2) {
      builder.add_fracture({table.line(row), ++id}, std::move(corners));
      continue;
    }
    box = Box3{scale * corners[0], scale * corners[1]};
    if (!(std::min({box->size().x, box->size().y, box->size().z}) > 0 && norm(box->size()) < 4 * max_coordinate)) {
      table.fail(row, "the box must be xmin, ymin, zmin, xmax, ymax, zmax");
    }
  }
  NetworkFile file = std::move(builder).finish("porepy3d", 3);
  file.box = box;
  return file;
}

bool holds_polygons(const Table& table) {
  const std::size_t first = width(table, 0) == 6 ? 1 : 0;
  std::size_t planar = 0;
  for (std::size_t row = first; row < table.rows(); ++row) {
    if (width(table, row) < 9 || width(table, row) % 3 != 0) return false;
    planar += warp(row_corners(table, row)) <= max_warp;
  }
  return 2 * planar > table.rows() - first;
}

std::string detect_format(const Table& table) {
  if (!find_ends(table).empty()) return "segments";
  if (table.find(x_aliases, Quantity::length)) return "vertices";
  if (table.find({"lon", "long", "longitude"})) table.fail("the coordinates are degrees; project them to metres");
  if (!table.header().empty()) {
    table.fail(
        fmt::format("the header {} names neither x0, y0, x1, y1 nor id, x, y; rename the columns, or set the "
                    "option format to read them by position",
                    excerpt(joined(table.header()))));
  }
  if (table.rows() == 0) table.fail("the file holds no rows of numbers");
  if (holds_polygons(table)) return "porepy3d";
  std::size_t alike = 0;
  bool starts_with_id = true;
  const std::size_t columns = width(table, 0);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    alike += width(table, row) == columns;
    const std::string_view first = table.text(row, Table::column(0));
    const double value = is_number(first) ? table.number(row, Table::column(0)) : 0;
    starts_with_id = starts_with_id && value == std::floor(value);
  }
  if (columns == 3 && starts_with_id) return "vertices";
  if ((columns == 4 && alike == table.rows()) || (columns == 5 && starts_with_id)) return "segments";
  // Polylines seldom all have the same number of points.
  if (alike == table.rows() && (columns % 2 == 1 || columns == 2 || table.rows() > 4)) {
    table.fail(0, fmt::format("every row has {} values, which may be a polyline or a segment with properties; name the "
                              "columns in a header, or set the option format",
                              columns));
  }
  return "fracpaq";
}

}  // namespace

NetworkFile read_network_table(const Table& table, std::string format, std::optional<double> scale) {
  if (format.empty()) format = detect_format(table);
  NetworkBuilder builder(table.name() + ":", scale.value_or(1));
  for (const std::string& note : table.notes()) builder.note(note);
  if (format == "porepy3d") return read_polygons(table, std::move(builder), scale.value_or(1));
  if (format == "segments") read_segments(table, builder);
  if (format == "vertices") read_vertices(table, builder);
  if (format == "fracpaq") {
    read_polylines(table, builder);
    if (!scale) builder.note("coordinates are taken as metres; if they are pixels, set the option scale");
  }
  NetworkFile file = std::move(builder).finish(format, 2);
  Box2 box;
  for (const network::Trace& trace : file.network.traces) {
    for (const Vec2 p : trace.points) box.include(p);
  }
  if (!scale && looks_like_degrees(box)) refuse_degrees(table.name(), box, false);
  return file;
}

std::vector<Ring> read_ring_table(const Table& table, std::optional<double> scale) {
  std::vector<Ring> rings;
  auto groups = group_vertices(table, false);
  // An id of its own for every row numbers the corners of one ring.
  const bool one_ring = groups.size() == table.rows();
  for (const VertexGroup& group : groups) {
    if (rings.empty() || !one_ring) rings.emplace_back();
    for (const Vec2 p : group.points) rings.back().push_back(scale.value_or(1) * p);
  }
  if (!scale && !rings.empty() && looks_like_degrees(bounds(rings[0])))
    refuse_degrees(table.name(), bounds(rings[0]), false);
  return rings;
}

}  // namespace kluft::formats

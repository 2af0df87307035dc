#include "formats/network_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "formats/axes.hpp"
#include "formats/cells.hpp"
#include "formats/ellipses.hpp"
#include "formats/label.hpp"
#include "formats/network_builder.hpp"
#include "formats/placement.hpp"
#include "formats/text.hpp"

namespace kluft::formats {
namespace {

const Aliases id_aliases{"id", "fid", "trace_id", "fracture_id", "frac_id", "line_id", "trace", "fracture", "ring"};

/// The names of a segment's start and end, with * for an axis.
constexpr std::pair<std::string_view, std::string_view> end_names[] = {
    {"*0", "*1"},       {"*1", "*2"},       {"start_*", "end_*"}, {"*_start", "*_end"},
    {"from_*", "to_*"}, {"*_from", "*_to"}, {"*_begin", "*_end"}, {"*a", "*b"}};

struct AxisNames {
  std::string_view east;
  std::string_view north;
  Quantity quantity;
};
constexpr AxisNames axis_names[] = {{"x", "y", Quantity::length},        {"easting", "northing", Quantity::length},
                                    {"east", "north", Quantity::length}, {"lon", "lat", Quantity::angle},
                                    {"long", "lat", Quantity::angle},    {"longitude", "latitude", Quantity::angle}};

std::string along(std::string_view pattern, std::string_view axis) {
  return std::string(pattern).replace(pattern.find('*'), 1, axis);
}

/// The columns of one point a row, or of two.
struct PointColumns {
  std::vector<Column> columns;  ///< x and y of each
  bool in_degrees = false;

  Vec2 at(const Table& table, std::size_t row, std::size_t point) const {
    const auto coordinate = [&](const Column& column) {
      const auto value = in_degrees ? geographic_degrees(table, row, column) : std::nullopt;
      return value ? *value : table.number(row, column);
    };
    return {coordinate(columns[2 * point]), coordinate(columns[2 * point + 1])};
  }
};

/// The columns x0, y0, x1 and y1, or none.
PointColumns find_ends(const Table& table) {
  // A plain x and y are not overruled by names that only resemble these.
  const Match least = std::max(Match::qualified, table.match({"x"}, Quantity::length));
  for (const auto& [east, north, quantity] : axis_names) {
    for (const auto& [start, end] : end_names) {
      if (std::max(table.match({along(start, east)}, quantity), table.match({along(start, north)}, quantity)) < least)
        continue;
      PointColumns ends{{}, quantity == Quantity::angle};
      for (const std::string& name : {along(start, east), along(start, north), along(end, east), along(end, north)}) {
        const Column column = table.require({name}, quantity);
        ends.columns.push_back(ends.in_degrees ? pointing_east_or_north(column) : column);
      }
      return ends;
    }
  }
  // Names this short count only all together.
  const Aliases brief{"e1", "n1", "e2", "n2"};
  PointColumns ends;
  for (const std::string_view name : brief) {
    if (least > Match::qualified || table.match({name}, Quantity::length) == Match::none) return {};
    ends.columns.push_back(table.require({name}, Quantity::length));
  }
  return ends;
}

/// The columns x and y, or none.
PointColumns find_vertices(const Table& table) {
  const Match metres = table.match(east_aliases, Quantity::length);
  if (table.match(longitude_aliases, Quantity::angle) > metres) {
    return {{pointing_east_or_north(table.require(longitude_aliases, Quantity::angle)),
             pointing_east_or_north(table.require(latitude_aliases, Quantity::angle))},
            true};
  }
  if (metres == Match::none) return {};
  return {{table.require(east_aliases, Quantity::length), table.require(north_aliases, Quantity::length)}};
}

Reference reference_of(const PointColumns& points, const NetworkFileOptions& options) {
  return points.in_degrees && options.crs.empty() ? reference_named("EPSG:4326") : Reference{};
}

bool bears_on_network(std::string_view label) { return bears_on_geometry(label) || bears_on_flow(label); }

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
  PointColumns ends = find_ends(table);
  const auto ids =
      read_ids(table, ends.columns.empty() ? positional(table, 4, ends.columns) : table.find(id_aliases), false);
  if (table.header().empty() && table.rows() > 0 && width(table, 0) == 5) {
    builder.note("the first of five columns is taken as an id; if it is x0, name the columns in a header");
  }
  if (table.find({"z0", "z1", "start_z", "z_start"})) builder.note("z is ignored: segments are read in plan");
  if (table.find({"x3"}) || (ends.columns[0].alias == "x0" && table.find({"x2"}))) {
    table.fail("the header names more than two points; for a polyline a row, set the option format to fracpaq");
  }
  const EntryColumns columns(table);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    builder.add_trace(columns.at(row, ids[row]), {ends.at(table, row, 0), ends.at(table, row, 1)}, true);
  }
}

struct VertexGroup {
  std::int64_t id;
  std::vector<std::size_t> rows;
  std::vector<Vec2> points;
};

std::vector<VertexGroup> group_vertices(const Table& table, bool needs_id) {
  PointColumns xy = find_vertices(table);
  std::optional<Column> id;
  if (!xy.columns.empty()) {
    id = needs_id ? table.require(id_aliases) : table.find(id_aliases);
    if (!id) id = table.find({"part", "polygon"});
  } else {
    id = positional(table, 2, xy.columns);
    if (needs_id && !id) table.fail("a table of vertices needs the columns id, x and y");
  }
  const auto ids = id ? read_ids(table, id, true) : std::vector<std::int64_t>(table.rows());
  std::vector<VertexGroup> groups;
  std::unordered_map<std::int64_t, std::size_t> index;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto [found, added] = index.try_emplace(ids[row], groups.size());
    if (added) groups.push_back({ids[row]});
    groups[found->second].rows.push_back(row);
    groups[found->second].points.push_back(xy.at(table, row, 0));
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
      const Entry other = columns.at(row, group.id);
      if (!other.set.empty() && lower_case(other.set) != lower_case(entry.set))
        builder.count("vertices whose set is not their trace's first, which holds", other.place);
      const Attributes& others = other.attributes;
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

/// PorePy's first row, if it has one.
std::optional<Box3> stated_box(const Table& table) {
  if (table.rows() == 0 || width(table, 0) != 6) return std::nullopt;
  const std::vector<Vec3> corners = row_corners(table, 0);
  return Box3{corners[0], corners[1]};
}

/// The format "porepy" is its polygons or its ellipses, whichever the rows are.
NetworkFile read_solid_table(const Table& table, std::string format, NetworkBuilder builder, double scale) {
  std::optional<Box3> box = format == "discs" ? std::nullopt : stated_box(table);
  const std::size_t first = box ? 1 : 0;
  if (format == "porepy") format = holds_ellipses(table, first, box, builder) ? "ellipses" : "porepy3d";
  if (box) {
    box = Box3{scale * box->min, scale * box->max};
    if (!(std::min({box->size().x, box->size().y, box->size().z}) > 0 && norm(box->size()) < 4 * max_coordinate)) {
      table.fail(0, "the box must be xmin, ymin, zmin, xmax, ymax, zmax");
    }
  }
  if (format == "discs") read_discs(table, builder);
  if (format == "ellipses") read_ellipses(table, first, builder);
  for (std::size_t row = first; format == "porepy3d" && row < table.rows(); ++row) {
    builder.add_fracture({table.line(row), static_cast<std::int64_t>(row - first) + 1}, row_corners(table, row));
  }
  NetworkFile file = std::move(builder).finish(format, 3);
  file.box = box;
  return file;
}

NetworkFile read_trace_table(const Table& table, const std::string& format, const NetworkFileOptions& options) {
  NetworkBuilder builder(table.name() + ":", 1, options.fluid);
  Reference reference;
  if (format == "segments") {
    read_segments(table, builder);
    reference = reference_of(find_ends(table), options);
  } else if (format == "vertices") {
    read_vertices(table, builder);
    reference = reference_of(find_vertices(table), options);
  } else {
    read_polylines(table, builder);
    if (!options.scale) builder.note("coordinates are taken as metres; if they are pixels, set the option scale");
  }
  NetworkFile file = std::move(builder).finish(format, 2);
  std::vector<std::span<Vec2>> lines;
  for (network::Trace& trace : file.network.traces) lines.emplace_back(trace.points);
  const Placement placement = place(lines, reference, options, table.name());
  for (const std::span<Vec2> line : lines) {
    for (Vec2& p : line) {
      p = placement.scale * p;
      if (std::max(std::abs(p.x), std::abs(p.y)) > max_coordinate) {
        table.fail(fmt::format("a scaled coordinate is beyond the limit of {:g} m", max_coordinate));
      }
    }
  }
  file.notes.insert(file.notes.end(), placement.notes.begin(), placement.notes.end());
  file.system = placement.system;
  file.rounding = placement.rounding;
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
  if (table.match({"major_axis_angle"}) != Match::none) return "ellipses";
  if (!find_ends(table).columns.empty()) return "segments";
  if (holds_discs(table)) return "discs";
  if (!find_vertices(table).columns.empty()) {
    if (!table.find(id_aliases) && table.match({"dip"}, Quantity::angle) != Match::none) return "discs";
    return "vertices";
  }
  if (!table.header().empty()) {
    table.fail(fmt::format(
        "the header {} names neither x0, y0, x1, y1 nor id, x, y; rename the columns, name them with --column x0=NAME "
        "(columns in a case), or set the option format to read them by position",
        excerpt(joined(table.header()))));
  }
  if (table.rows() == 0) table.fail("the file holds no rows of numbers");
  NetworkBuilder unheard("", 1, {});
  const auto box = stated_box(table);
  if (holds_ellipses(table, box ? 1 : 0, box, unheard) || holds_polygons(table)) return "porepy";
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

bool names_coordinates(const Table& table) {
  return !find_ends(table).columns.empty() || table.match({"x"}, Quantity::length) >= Match::exact;
}

NetworkFile read_network_table(const Table& table, std::string format, const NetworkFileOptions& options) {
  if (format.empty()) format = detect_format(table);
  const double scale = options.scale.value_or(1);
  const bool is_flat = format == "segments" || format == "vertices" || format == "fracpaq";
  NetworkFile file =
      is_flat ? read_trace_table(table, format, options)
              : read_solid_table(table, format, NetworkBuilder(table.name() + ":", scale, options.fluid), scale);
  file.notes.insert(file.notes.begin(), table.notes().begin(), table.notes().end());
  for (std::string& note : table.notes_on_columns(bears_on_network)) file.notes.push_back(std::move(note));
  return file;
}

std::vector<Ring> read_ring_table(const Table& table, const NetworkFileOptions& options,
                                  std::vector<std::string>& notes) {
  std::vector<Ring> rings;
  auto groups = group_vertices(table, false);
  // An id of its own for every row numbers the corners of one ring.
  const bool one_ring = groups.size() == table.rows();
  for (const VertexGroup& group : groups) {
    if (rings.empty() || !one_ring) rings.emplace_back();
    rings.back().insert(rings.back().end(), group.points.begin(), group.points.end());
  }
  const Placement placement =
      place({rings.begin(), rings.end()}, reference_of(find_vertices(table), options), options, table.name());
  for (Ring& ring : rings) {
    for (Vec2& p : ring) p = placement.scale * p;
  }
  for (const auto& more : {table.notes(), placement.notes, table.notes_on_columns(bears_on_geometry)}) {
    notes.insert(notes.end(), more.begin(), more.end());
  }
  return rings;
}

}  // namespace kluft::formats

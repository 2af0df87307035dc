#include "formats/catalog.hpp"

#include <fmt/format.h>

#include <array>

#include "formats/axes.hpp"
#include "formats/label.hpp"
#include "formats/network_builder.hpp"
#include "formats/placement.hpp"
#include "formats/text.hpp"
#include "statistics/sample.hpp"

namespace kluft::formats {
namespace {

struct EventColumns {
  std::array<Column, 3> axes;
  bool in_degrees = false;
  double datum = 0;  ///< m: the elevation at which the third column is 0
};

/// All that may place an event.
struct Offered {
  std::optional<Column> x, y, z, longitude, latitude, depth;
  bool is_hypodd = false;
};

/// hypoDD writes no header (Waldhauser 2001). A row of its .reloc and .loc files starts with the id, latitude,
/// longitude, depth in km, X, Y and Z in m, three errors and the date. One of event.dat has ten values, and starts with
/// the date, time, latitude, longitude and depth.
std::optional<Offered> hypodd_columns(const Table& table) {
  const auto within = [&](std::size_t column, double low, double high) {
    const std::string_view cell = table.text(0, Table::column(column));
    const double value = parse_number(cell).value_or(parse_number(cell, ',').value_or(not_a_number));
    return value >= low && value <= high;
  };
  const auto at = [](std::size_t index, const char* name) {
    return Column{.index = index, .name = name, .alias = lower_case(name)};
  };
  if (table.cells(0) >= 17 && within(1, -90, 90) && within(10, 1000, 3000) && within(11, 1, 12) && within(12, 1, 31)) {
    return Offered{at(4, "X"), at(5, "Y"), at(6, "Z"), at(2, "LON"), at(1, "LAT"), at(3, "DEPTH"), true};
  }
  if (table.cells(0) == 10 && within(0, 1e7, 3e7) && within(1, 0, 24e6) && within(2, -90, 90) && within(3, -180, 360)) {
    return Offered{.longitude = at(3, "LON"), .latitude = at(2, "LAT"), .depth = at(4, "DEPTH"), .is_hypodd = true};
  }
  return std::nullopt;
}

Offered offered_columns(const Table& table) {
  if (table.header().empty() && table.rows() > 0) {
    if (table.cells(0) == 3) return {Table::column(0), Table::column(1), Table::column(2)};
    if (const auto hypodd = hypodd_columns(table)) return *hypodd;
  }
  Offered offered;
  const Match metres =
      std::min(table.match(east_aliases, Quantity::length), table.match(north_aliases, Quantity::length));
  const Match degrees = table.match(longitude_aliases, Quantity::angle);
  if (metres >= degrees) {
    offered.x = table.require(east_aliases, Quantity::length);
    offered.y = table.require(north_aliases, Quantity::length);
  }
  if (metres < degrees || (metres == degrees && table.match(latitude_aliases, Quantity::angle) != Match::none)) {
    offered.longitude = pointing_east_or_north(table.require(longitude_aliases, Quantity::angle));
    offered.latitude = pointing_east_or_north(table.require(latitude_aliases, Quantity::angle));
  }
  const Match up = table.match(up_aliases, Quantity::length);
  const Match down = table.match(down_aliases, Quantity::length);
  std::vector<std::string> unused;
  if (std::max(up, down) == Match::none) require_vertical(table, unused);
  if (up >= down) offered.z = table.find(up_aliases, Quantity::length);
  if (down >= up || up != Match::assigned) offered.depth = table.find(down_aliases, Quantity::length);
  offered.is_hypodd =
      up != Match::assigned && table.match({"ez"}) == Match::exact && table.match({"cid", "nccp"}) == Match::exact;
  return offered;
}

/// Pairs of z and depth, each in its column's unit as far as that is stated.
std::vector<Vec2> vertical_pairs(const Table& table, const Column& z, const Column& depth) {
  std::vector<Vec2> pairs;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (!is_number(table.text(row, z)) || !is_number(table.text(row, depth))) continue;
    pairs.push_back({table.number(row, z), table.number(row, depth)});
  }
  return pairs;
}

/// How z changes with depth from one row to the next, if most rows agree on that within a quarter; else NaN.
double common_slope(const std::vector<Vec2>& pairs) {
  std::vector<double> slopes;
  for (std::size_t i = 1; i < pairs.size(); ++i) {
    const Vec2 step = pairs[i] - pairs[i - 1];
    if (step.y != 0) slopes.push_back(step.x / step.y);
  }
  const double slope = statistics::median(slopes);
  const auto agreeing = std::count_if(slopes.begin(), slopes.end(),
                                      [&](double each) { return std::abs(each - slope) < 0.25 * std::abs(slope); });
  return 2 * agreeing > std::ssize(slopes) ? slope : not_a_number;
}

bool is_about(double value, double expected) { return std::abs(value / expected - 1) < 0.1; }

void give_unit(const Table& table, const std::string& unit, Column& column) {
  if (unit.empty()) return;
  if (!column.unit.empty()) table.fail("the header gives the unit of depth, so the option depth_unit must not");
  column.unit = unit;
  column.factor *= label_factor("depth_unit", unit, Quantity::length, table.name());
}

/// For a z that grows with the depth beside it, as hypoDD's does. It is finer than the depth, but counts from the
/// centroid of each cluster, as X and Y do; so with several clusters only the geographic columns will serve.
void use_downward_z(const Table& table, const Offered& offered, const Column& z, const Column& depth,
                    EventColumns& columns, std::vector<std::string>& notes) {
  constexpr double rounding = 20;  // m; depths in km may have two decimals
  std::vector<double> origins;
  for (const Vec2 pair : vertical_pairs(table, z, depth)) origins.push_back(pair.x - pair.y);
  const double origin = statistics::median(origins);
  const bool has_one_origin =
      std::all_of(origins.begin(), origins.end(), [&](double each) { return std::abs(each - origin) <= rounding; });
  if (has_one_origin && !origins.empty()) {
    columns.axes[2] = z;
    columns.axes[2].unit = "m";
    columns.datum = origin;
    notes.push_back(fmt::format("{} grows with depth, so it is taken as downward from a depth of {:.0f} m",
                                excerpt(z.name), 0 - origin));
  } else {
    columns.axes[2] = depth;
    if (offered.longitude && offered.latitude) columns = {{*offered.longitude, *offered.latitude, depth}, true};
    notes.push_back(fmt::format("{} has no one origin, as with hypoDD's clusters, so {}, {} and {} are used",
                                excerpt(z.name), excerpt(columns.axes[0].name), excerpt(columns.axes[1].name),
                                excerpt(depth.name)));
  }
  columns.axes[2].factor = -columns.axes[2].factor;
}

EventColumns choose_columns(const Table& table, const CatalogOptions& options, std::vector<std::string>& notes) {
  const Offered offered = offered_columns(table);
  EventColumns columns;
  if (offered.x && offered.y) {
    columns = {{*offered.x, *offered.y}};
  } else if (offered.longitude && offered.latitude) {
    columns = {{*offered.longitude, *offered.latitude}, true};
  }
  const auto settle = [&](const Column& vertical, const std::string& unit, bool is_down = false) {
    columns.axes[2] = pointing_up(vertical, notes);
    if (is_down) columns.axes[2].factor = -std::abs(vertical.factor);
    give_unit(table, unit, columns.axes[2]);
    return columns;
  };
  const auto unit_for = [&](const Column& depth, bool is_km) {
    return options.depth_unit.empty() && depth.unit.empty() && is_km ? "km" : options.depth_unit;
  };
  if (!offered.z) {
    const Column depth = offered.depth.value_or(Column{});
    return settle(depth, unit_for(depth, offered.is_hypodd));
  }
  const Column& z = *offered.z;
  if (!offered.depth) {
    if (offered.is_hypodd) notes.emplace_back("these are hypoDD's columns, so Z is taken as downward");
    return settle(z, options.depth_unit, offered.is_hypodd);
  }

  const double slope = common_slope(vertical_pairs(table, z, *offered.depth));
  const bool is_down = offered.is_hypodd || (slope > 0 && z.alias == "z");
  if (is_down && !is_about(slope, 1)) {
    Column depth = *offered.depth;
    give_unit(table, unit_for(depth, offered.is_hypodd || is_about(slope, 1000)), depth);
    if (!depth.unit.empty()) {
      use_downward_z(table, offered, z, depth, columns, notes);
      return columns;
    }
  }
  if (is_down) notes.push_back(excerpt(z.name) + " grows with depth, so it is taken as downward");
  // The unit of depth is that of z only if the two go in step.
  const bool by_depth = !options.depth_unit.empty() && !is_about(std::abs(slope), 1);
  notes.push_back(ignored_columns_note({excerpt(by_depth ? z.name : offered.depth->name)}));
  return settle(by_depth ? *offered.depth : z, options.depth_unit, is_down);
}

void apply_scale(const Table& table, const CatalogOptions& options, EventColumns& columns) {
  if (columns.in_degrees && columns.axes[2].unit.empty()) {
    table.fail("beside longitude and latitude, depth may be in km or m; set the option depth_unit (--depth-unit km)");
  }
  if (!options.scale) return;
  if (columns.in_degrees || !columns.axes[0].unit.empty())
    table.fail("the header gives the units, so the option scale must not");
  for (Column& column : columns.axes) column.factor *= column.unit.empty() ? *options.scale : 1;
}

/// What the cloud's place and shape, in metres, suggest is amiss.
void note_doubts(const EventColumns& columns, Catalog& catalog) {
  Box3 box;
  for (const Vec3 event : catalog.events) box.include(event);
  const Column& vertical = columns.axes[2];
  if (vertical.factor < 0 && box.min.z > 0) {
    catalog.notes.emplace_back(
        "all depths are negative, so the events lie above the datum; if they are elevations, name the column z");
  }
  if (vertical.factor > 0 && (vertical.alias == "z" || vertical.name.empty()) && vertical.match != Match::assigned &&
      box.min.z > box.size().z) {
    catalog.notes.emplace_back(
        "z is taken as upward, and every event lies above its datum; if z is a depth, give --column depth=NAME");
  }
  if (box.size().z > 0 && 500 * box.size().z < norm(box.plan().size())) {
    catalog.notes.emplace_back(
        "the cloud is 500 times as wide as it is high; if depth is in km, set the option depth_unit");
  }
  if (500 * norm(box.plan().size()) < box.size().z) {
    catalog.notes.emplace_back(
        "the cloud is 500 times as high as it is wide; if x and y are in km, set the option scale");
  }
}

/// Onto the plane that touches the WGS 84 ellipsoid near the median event. Lengths within 20 km hold to 1e-5.
void project(const Table& table, Catalog& catalog) {
  constexpr double radius = 6378137;
  constexpr double eccentricity2 = 6.69437999014e-3;
  const auto rounded_median = [&](double Vec3::*axis) {
    std::vector<double> values;
    values.reserve(catalog.events.size());
    for (const Vec3 event : catalog.events) values.push_back(event.*axis);
    std::nth_element(values.begin(), values.begin() + std::ssize(values) / 2, values.end());
    return std::round(100 * values[values.size() / 2]) / 100;
  };
  const Vec2 origin{rounded_median(&Vec3::x), rounded_median(&Vec3::y)};
  // Earth-centred, with x through the origin's meridian.
  const auto on_ellipsoid = [&](double longitude, double latitude) {
    const double sine = std::sin(radians(latitude));
    const double normal = radius / std::sqrt(1 - eccentricity2 * square(sine));
    const double parallel = normal * std::cos(radians(latitude));
    const double turn = radians(longitude - origin.x);
    return Vec3{parallel * std::cos(turn), parallel * std::sin(turn), normal * (1 - eccentricity2) * sine};
  };
  const Vec3 north{-std::sin(radians(origin.y)), 0, std::cos(radians(origin.y))};
  for (Vec3& event : catalog.events) {
    if (std::abs(event.x) > 360 || std::abs(event.y) > 90) {
      table.fail(fmt::format("({}, {}) is not a longitude and a latitude", event.x, event.y));
    }
    const Vec3 offset = on_ellipsoid(event.x, event.y) - on_ellipsoid(origin.x, origin.y);
    event = {offset.y, dot(offset, north), event.z};
  }
  catalog.notes.push_back(
      fmt::format("x and y are metres east and north of longitude {}, latitude {}", origin.x, origin.y));
}

}  // namespace

Catalog read_catalog(const Table& table, const CatalogOptions& options) {
  if (table.rows() > max_events) table.fail(fmt::format("more than the limit of {} events", max_events));
  Catalog catalog{.notes = table.notes()};
  EventColumns columns = choose_columns(table, options, catalog.notes);
  apply_scale(table, options, columns);
  const auto in_plan = [&](std::size_t row, const Column& column) {
    return columns.in_degrees ? geographic_degrees(table, row, column) : table.maybe_number(row, column);
  };
  std::vector<std::size_t> unlocated;
  Box3 box;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto x = in_plan(row, columns.axes[0]);
    const auto y = in_plan(row, columns.axes[1]);
    const auto z = table.maybe_number(row, columns.axes[2]);
    if (!x || !y || !z) {
      unlocated.push_back(table.line(row));
      continue;
    }
    if (std::max({std::abs(*x), std::abs(*y), std::abs(*z)}) > max_coordinate) {
      table.fail(row, fmt::format("a coordinate is beyond the limit of {:g} m", max_coordinate));
    }
    box.include(catalog.events.emplace_back(Vec3{*x, *y, *z + columns.datum}));
    catalog.lines.push_back(table.line(row));
  }
  if (catalog.events.empty()) table.fail("no row has an event's three coordinates");
  if (!unlocated.empty()) {
    catalog.notes.push_back(
        fmt::format("events without a full position skipped: {} (first at line {})", unlocated.size(), unlocated[0]));
  }
  if (columns.in_degrees) {
    project(table, catalog);
  } else if (!options.scale && columns.axes[0].unit.empty() && looks_like_degrees(box.plan())) {
    table.fail("x and y appear to be degrees; name the columns longitude and latitude, or set the option scale to 1");
  }
  note_doubts(columns, catalog);
  for (std::string& note : table.notes_on_columns(bears_on_geometry)) catalog.notes.push_back(std::move(note));
  return catalog;
}

}  // namespace kluft::formats

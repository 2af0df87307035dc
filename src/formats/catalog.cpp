#include "formats/catalog.hpp"

#include <fmt/format.h>

#include <array>

#include "formats/label.hpp"
#include "formats/network_builder.hpp"

namespace kluft::formats {
namespace {

using Aliases = std::vector<std::string_view>;

const Aliases east_aliases{"x", "easting", "east", "utm_x", "utm_e", "x_east", "e"};
const Aliases north_aliases{"y", "northing", "north", "utm_y", "utm_n", "y_north", "n"};
const Aliases up_aliases{"z", "elevation", "elev", "up", "z_up", "altitude"};
const Aliases down_aliases{"depth", "tvdss", "tvd", "down", "dep"};
const Aliases longitude_aliases{"longitude", "lon", "long", "lng"};
const Aliases latitude_aliases{"latitude", "lat"};

struct Columns {
  std::array<Column, 3> axes;
  bool in_degrees = false;
};

Columns find_columns(const Table& table) {
  if (table.header().empty() && table.rows() > 0 && table.cells(0) == 3) {
    return {{Table::column(0), Table::column(1), Table::column(2)}};
  }
  Aliases vertical = up_aliases;
  vertical.insert(vertical.end(), down_aliases.begin(), down_aliases.end());
  const bool in_degrees = !table.find(east_aliases) && table.find(longitude_aliases);
  const Quantity plan = in_degrees ? Quantity::angle : Quantity::length;
  Columns columns{
      {table.require(in_degrees ? longitude_aliases : east_aliases, plan),
       table.require(in_degrees ? latitude_aliases : north_aliases, plan), table.require(vertical, Quantity::length)},
      in_degrees};
  Column& z = columns.axes[2];
  if (std::find(down_aliases.begin(), down_aliases.end(), z.alias) != down_aliases.end()) z.factor = -z.factor;
  return columns;
}

void apply_options(const Table& table, const CatalogOptions& options, Columns& columns) {
  Column& z = columns.axes[2];
  if (!options.depth_unit.empty()) {
    if (!z.unit.empty()) table.fail("the header gives the unit of depth, so the option depth_unit must not");
    z.unit = options.depth_unit;
    z.factor *= label_factor("depth_unit", z.unit, Quantity::length, table.name());
  }
  if (columns.in_degrees && z.unit.empty()) {
    table.fail("beside longitude and latitude, depth may be in km or m; set the option depth_unit (--depth-unit km)");
  }
  if (!options.scale) return;
  if (columns.in_degrees || !columns.axes[0].unit.empty())
    table.fail("the header gives the units, so the option scale must not");
  for (Column& column : columns.axes) column.factor *= column.unit.empty() ? *options.scale : 1;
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
  Columns columns = find_columns(table);
  apply_options(table, options, columns);
  Catalog catalog{.notes = table.notes()};
  std::vector<std::size_t> unlocated;
  Box3 box;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto x = table.maybe_number(row, columns.axes[0]);
    const auto y = table.maybe_number(row, columns.axes[1]);
    const auto z = table.maybe_number(row, columns.axes[2]);
    if (!x || !y || !z) {
      unlocated.push_back(table.line(row));
      continue;
    }
    if (std::max({std::abs(*x), std::abs(*y), std::abs(*z)}) > max_coordinate) {
      table.fail(row, fmt::format("a coordinate is beyond the limit of {:g} m", max_coordinate));
    }
    box.include(catalog.events.emplace_back(Vec3{*x, *y, *z}));
    catalog.lines.push_back(table.line(row));
  }
  if (catalog.events.empty()) table.fail("no row has an event's three coordinates");
  if (!unlocated.empty()) {
    catalog.notes.push_back(
        fmt::format("events without a full position skipped: {} (first at line {})", unlocated.size(), unlocated[0]));
  }
  if (columns.axes[2].factor < 0 && box.min.z > 0) {
    catalog.notes.emplace_back(
        "all depths are negative, so the events lie above the datum; if they are elevations, name the column z");
  }
  if (columns.in_degrees) {
    project(table, catalog);
  } else if (!options.scale && columns.axes[0].unit.empty() && looks_like_degrees(box.plan())) {
    table.fail("x and y appear to be degrees; name the columns longitude and latitude, or set the option scale to 1");
  } else if (columns.axes[2].unit.empty() && box.size().z > 0 && 500 * box.size().z < norm(box.plan().size())) {
    catalog.notes.emplace_back(
        "the cloud is 500 times as wide as it is high; if depth is in km, set the option depth_unit");
  }
  return catalog;
}

}  // namespace kluft::formats

#include "formats/ellipses.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/orientation.hpp"
#include "formats/axes.hpp"
#include "formats/cells.hpp"
#include "formats/planes.hpp"
#include "network/fracture_set.hpp"

namespace kluft::formats {
namespace {

constexpr int disc_sides = 16;  // as for a set's ellipses
constexpr double max_ellipse_corners = 1000;
constexpr double full_turn = 2 * pi + 1e-3;  // as it may be rounded

const Aliases radius_aliases{"radius",          "equivalent_radius", "eq_radius", "semi_major",
                             "semi_major_axis", "major_radius",      "r",         "rad"};
const Aliases diameter_aliases{"diameter", "diam", "major_diameter"};

std::vector<Column> find_normal(const Table& table) {
  for (const auto& names : {Aliases{"nx", "ny", "nz"}, Aliases{"normal_x", "normal_y", "normal_z"}}) {
    if (table.find({names[0]}))
      return {table.require({names[0]}), table.require({names[1]}), table.require({names[2]})};
  }
  return {};
}

/// The column of a full axis, from one of radii or one of diameters.
std::optional<Column> find_axis(const Table& table, const Aliases& radii, const Aliases& diameters) {
  if (table.match(diameters, Quantity::length) > table.match(radii, Quantity::length))
    return table.find(diameters, Quantity::length);
  std::optional<Column> column = table.find(radii, Quantity::length);
  if (column) column->factor *= 2;
  return column;
}

/// A row of PorePy's: the centre, two half axes, three angles, and in older versions the number of corners.
struct PorePyEllipse {
  Vec3 centre;
  double major = 0;
  double minor = 0;
  Vec3 angles;  ///< of the major axis and of the strike, both anticlockwise from x; and the dip
  double corners = disc_sides;

  double largest_angle() const { return std::max({std::abs(angles.x), std::abs(angles.y), std::abs(angles.z)}); }
  bool is_valid() const {
    return major > 0 && minor > 0 && largest_angle() <= 360 && corners >= 3 && corners <= max_ellipse_corners &&
           corners == std::floor(corners);
  }
};

PorePyEllipse ellipse_in(const Table& table, std::size_t row) {
  const auto at = [&](std::size_t column) { return table.number(row, Table::column(column)); };
  return {{at(0), at(1), at(2)}, at(3), at(4), {at(5), at(6), at(7)}, table.cells(row) > 8 ? at(8) : disc_sides};
}

/// The ellipse starts level, is turned about z to its major axis, and is then tilted about the strike.
std::vector<Vec3> ellipse_corners(const PorePyEllipse& ellipse, double to_radians) {
  const auto [turn, strike, dip] = to_radians * ellipse.angles;
  const Vec3 along{std::cos(strike), std::sin(strike), 0};
  const Vec3 across{-std::sin(strike) * std::cos(dip), std::cos(strike) * std::cos(dip), std::sin(dip)};
  const Vec3 major = std::cos(turn - strike) * along + std::sin(turn - strike) * across;
  const Vec3 minor = std::cos(turn - strike) * across - std::sin(turn - strike) * along;
  std::vector<Vec3> corners(static_cast<std::size_t>(ellipse.corners));
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const double phase = 2 * pi * static_cast<double>(i) / ellipse.corners;
    corners[i] = ellipse.centre + ellipse.major * std::cos(phase) * major + ellipse.minor * std::sin(phase) * minor;
  }
  return corners;
}

}  // namespace

bool holds_discs(const Table& table) {
  const auto has = [&](const Aliases& aliases) { return table.match(aliases, Quantity::length) != Match::none; };
  return has(east_aliases) && (has(up_aliases) || has(down_aliases)) &&
         (has(radius_aliases) || has(diameter_aliases)) && (!find_normal(table).empty() || PlaneColumns::find(table));
}

void read_discs(const Table& table, NetworkBuilder& builder) {
  std::vector<std::string> notes;
  const std::array centre{table.require(east_aliases, Quantity::length), table.require(north_aliases, Quantity::length),
                          require_vertical(table, notes)};
  const std::vector<Column> normal = find_normal(table);
  const auto planes = normal.empty() ? PlaneColumns::find(table) : std::nullopt;
  const auto length = find_axis(table, radius_aliases, diameter_aliases);
  if (!length || (!planes && normal.empty())) {
    table.fail("discs need a radius or a diameter; and dip with dip_direction or strike, or a normal nx, ny, nz");
  }
  const auto width = find_axis(table, {"semi_minor", "semi_minor_axis", "minor_radius"}, {"minor_diameter"});
  const auto rake = table.find({"rake", "pitch"}, Quantity::angle);
  if (planes) notes.insert(notes.end(), planes->notes().begin(), planes->notes().end());
  if (width && !rake) notes.emplace_back("without a column rake, the major axes lie along the strike");
  for (std::string& note : notes) builder.note(std::move(note));

  const auto id = table.find({"id", "fid", "fracture_id", "frac_id"});
  const std::vector<std::int64_t> ids = read_ids(table, id, false);
  const EntryColumns entries(table);
  const network::Shape shape = network::Shape::ellipse(disc_sides);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto vector_at = [&](const auto& columns) {
      return Vec3{table.number(row, columns[0]), table.number(row, columns[1]), table.number(row, columns[2])};
    };
    const Vec3 pole = planes ? planes->pole(table, row).value_or(Vec3{}) : vector_at(normal);
    if (!(norm(pole) > 0)) table.fail(row, "the disc has no orientation");
    network::Parameters disc{vector_at(centre), normalized(pole), table.number(row, *length)};
    disc.width = width ? table.number(row, *width) : disc.length;
    disc.rake = rake ? table.number(row, *rake) : 0;
    if (!(disc.length > 0 && disc.width > 0)) table.fail(row, "the disc's size must be above 0");
    std::vector<Vec3> corners;
    network::outline(shape, disc, corners);
    builder.add_fracture(entries.at(row, ids[row]), std::move(corners));
  }
}

bool holds_ellipses(const Table& table, std::size_t first, const std::optional<Box3>& box, NetworkBuilder& builder) {
  if (first >= table.rows()) return false;
  const std::size_t width = table.cells(first);
  if (width != 9 && (width != 8 || !box)) return false;
  bool in_radians = true;
  bool has_fractions = false;
  bool is_level = true;
  bool leaves_box = false;
  bool has_one_count = table.rows() > first + 1;
  for (std::size_t row = first; row < table.rows(); ++row) {
    if (table.cells(row) != width || is_missing(table.peek(row, width - 1))) return false;
    const PorePyEllipse e = ellipse_in(table, row);
    if (!e.is_valid() || (width == 8 && !box->contains(e.centre))) return false;
    in_radians = in_radians && e.largest_angle() <= full_turn;
    has_fractions =
        has_fractions || e.angles != Vec3{std::round(e.angles.x), std::round(e.angles.y), std::round(e.angles.z)};
    is_level = is_level && e.largest_angle() == 0;
    has_one_count = has_one_count && e.corners == ellipse_in(table, first).corners && e.major >= e.minor;
    leaves_box =
        leaves_box ||
        (box && !(box->contains({e.major, e.minor, e.angles.x}) && box->contains({e.angles.y, e.angles.z, e.corners})));
  }
  // Eight numbers are a polyline of four points otherwise.
  if (width == 8) return in_radians && (has_fractions || is_level);
  constexpr double round_enough = 6;  // corners
  const double count = ellipse_in(table, first).corners;
  // Triangles that stand on the box's top end alike too.
  const bool is_top = box && count == box->max.z;
  const bool is_ellipse = count >= round_enough &&
                          (leaves_box || (!is_top && (has_one_count || (in_radians && (has_fractions || is_level)))));
  builder.note(
      is_ellipse
          ? "rows of nine numbers that end in a count are read as PorePy's ellipses; for triangles, set the option "
            "format to porepy3d"
          : "rows of nine numbers are read as triangles; for PorePy's ellipses, set the option format to ellipses");
  return is_ellipse;
}

void read_ellipses(const Table& table, std::size_t first, NetworkBuilder& builder) {
  bool in_degrees = false;
  for (std::size_t row = first; row < table.rows(); ++row) {
    if (table.cells(row) > 9 || !ellipse_in(table, row).is_valid()) {
      table.fail(row, fmt::format("an ellipse is x, y, z, two half axes, three angles, and from 3 to {} corners",
                                  max_ellipse_corners));
    }
    in_degrees = in_degrees || ellipse_in(table, row).largest_angle() > full_turn;
  }
  if (in_degrees) builder.note("the ellipses' angles are read as degrees, since some exceed 2π");
  for (std::size_t row = first; row < table.rows(); ++row) {
    builder.add_fracture({table.line(row), static_cast<std::int64_t>(row - first) + 1},
                         ellipse_corners(ellipse_in(table, row), in_degrees ? radians(1) : 1));
  }
}

}  // namespace kluft::formats

#include "formats/planes.hpp"

#include <fmt/format.h>

#include "core/orientation.hpp"
#include "formats/axes.hpp"
#include "formats/cells.hpp"
#include "formats/label.hpp"
#include "formats/text.hpp"

namespace kluft::formats {
namespace {

const Aliases dip_aliases{"dip",      "true_dip",  "dip_true", "dip_angle", "dip_core",
                          "core_dip", "plane_dip", "dip_tru",  "dptr",      "tdip"};
const Aliases dip_direction_aliases{
    "dip_direction", "dip_dir",  "dip_azimuth", "dip_azi",   "dip_az", "ddir",     "dd",      "true_dip_direction",
    "dir_core",      "core_dir", "plane_dir",   "direction", "dir",    "dip_azim", "dip_azn", "dip_dirn",
    "dpaz"};
const Aliases strike_aliases{"strike", "strike_rhr", "strike_lhr"};
const Aliases azimuth_aliases{"azimuth", "azi", "azim", "azn", "azm", "az", "azi_tru", "tazi"};

/// `cell` is the column's text in this row, or a part of it.
LoggedAngle angle_in(const Table& table, std::size_t row, const Column& column, std::string_view cell) {
  if (is_missing(cell)) return {};
  const bool is_plain = is_number(cell) && cell.size() == table.text(row, column).size();
  const auto written = is_plain ? std::nullopt : parse_angle(cell);
  LoggedAngle angle = written ? *written : LoggedAngle{table.maybe_number(row, column)};
  if (written && angle.degrees) *angle.degrees *= column.factor;
  for (const double code : {999.0, 999.25, 9999.0}) {
    if (angle.degrees && std::abs(*angle.degrees) == code * column.factor) return {};
  }
  return angle;
}

void check_angle(const Table& table, std::size_t row, const Column& column, double angle, double low, double high) {
  // A right angle written in radians with a few digits may come out a little over.
  const double slack = column.factor == 1 ? 0 : 0.01;
  if (angle < low - slack || angle > high + slack) {
    table.fail(row, fmt::format("{} is {:g} degrees, but must be from {} to {}", column.name, angle, low, high));
  }
}

}  // namespace

std::optional<PlaneColumns> PlaneColumns::find_apart(const Table& table) {
  const auto match = [&](const Aliases& aliases) { return table.match(aliases, Quantity::angle); };
  const auto field = [&](const Aliases& aliases) { return Field{table.require(aliases, Quantity::angle)}; };
  const Aliases trend_aliases{"pole_trend", "trend"};
  const Aliases plunge_aliases{"pole_plunge", "plunge"};
  const Match by_pole = std::min(match(trend_aliases), match(plunge_aliases));
  const Match direction = match(dip_direction_aliases);
  const Match strike = match(strike_aliases);
  const Match azimuth = match(azimuth_aliases);
  if (match(dip_aliases) == Match::none || std::max({direction, strike, azimuth}) == Match::none ||
      by_pole == Match::assigned) {
    if (by_pole == Match::none) return std::nullopt;
    return PlaneColumns(Bearing::trend, field(trend_aliases), field(plunge_aliases));
  }
  // A bare azimuth may be the hole's, so it comes last unless the user chose it.
  if (std::max(direction, strike) == Match::none || azimuth == Match::assigned) {
    PlaneColumns columns(Bearing::dip_direction, field(azimuth_aliases), field(dip_aliases));
    const std::string label = excerpt(columns.bearing_.column.name);
    if (azimuth != Match::assigned) {
      columns.notes_.push_back(label + " is taken as the dip direction; for a strike, give --column strike=NAME");
    }
    return columns;
  }
  // Beside a strike, the dip direction may be a mere compass point.
  std::optional<Column> side = table.find({"dip_quadrant", "quadrant", "quad", "dip_sense"});
  if (direction >= strike) {
    const Field bearing = field(dip_direction_aliases);
    bool has_degrees = strike == Match::none;
    for (std::size_t row = 0; row < table.rows() && !has_degrees; ++row)
      has_degrees = angle(table, row, bearing).degrees.has_value();
    if (has_degrees) return PlaneColumns(Bearing::dip_direction, bearing, field(dip_aliases));
    side = bearing.column;
  }
  PlaneColumns columns(Bearing::strike, field(strike_aliases), field(dip_aliases));
  columns.side_ = side;
  return columns;
}

std::optional<PlaneColumns> PlaneColumns::find_together(const Table& table) {
  struct Form {
    Aliases aliases;
    Bearing kind;
    int dip_part;
  };
  for (const Form& form :
       {Form{{"dip_direction/dip", "dip_dir/dip", "dd/dip", "dip_azimuth/dip"}, Bearing::dip_direction, 2},
        Form{{"dip/dip_direction", "dip/dip_dir", "dip/dd"}, Bearing::dip_direction, 1},
        Form{{"strike/dip"}, Bearing::strike, 2}, Form{{"dip/strike"}, Bearing::strike, 1}}) {
    if (const auto column = table.find(form.aliases, Quantity::angle)) {
      return PlaneColumns(form.kind, {*column, 3 - form.dip_part}, {*column, form.dip_part});
    }
  }
  return std::nullopt;
}

std::optional<PlaneColumns> PlaneColumns::find(const Table& table, const AngleConventions& conventions) {
  std::optional<PlaneColumns> columns = find_apart(table);
  if (!columns) columns = find_together(table);
  if (!columns) return std::nullopt;
  const Column& bearing = columns->bearing_.column;
  columns->conventions_ = {declination_for(bearing, conventions, columns->notes_),
                           conventions.left_hand || has_word(bearing.name + " " + bearing.alias, "lhr left")};
  columns->survey_rows(table);
  doubt_degrees(table, columns->slope_.column, columns->notes_);
  return columns;
}

std::string_view PlaneColumns::text(const Table& table, std::size_t row, const Field& field) {
  std::string_view cell = table.text(row, field.column);
  if (field.part == 0 || is_missing(cell)) return cell;
  const std::string_view before = take_until(cell, '/');
  if (cell.empty())
    table.fail(row, fmt::format("{} must be two angles with a slash between them", excerpt(field.column.name)));
  return trimmed(field.part == 1 ? before : cell);
}

LoggedAngle PlaneColumns::angle(const Table& table, std::size_t row, const Field& field) {
  return angle_in(table, row, field.column, text(table, row, field));
}

std::optional<double> PlaneColumns::dip_side(const Table& table, std::size_t row) const {
  const auto written = angle(table, row, slope_).towards;
  return written || !side_ ? written : angle(table, row, {*side_}).towards;
}

/// Finds the conventions that only all rows together show.
void PlaneColumns::survey_rows(const Table& table) {
  if (kind_ == Bearing::trend) return;
  std::size_t negative = 0;
  std::size_t positive = 0;
  std::size_t by_compass = 0;
  std::size_t by_rule = 0;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const double dip = angle(table, row, slope_).degrees.value_or(0);
    const LoggedAngle bearing = angle(table, row, bearing_);
    negative += dip < 0 ? 1 : 0;
    positive += dip > 0 ? 1 : 0;
    by_compass += !bearing.degrees && bearing.towards ? 1 : 0;
    by_rule += kind_ == Bearing::strike && bearing.degrees && !dip_side(table, row) ? 1 : 0;
  }
  dips_are_negative_ = negative > 0 && positive == 0;
  if (dips_are_negative_) notes_.emplace_back("all dips are negative, which is taken to mean downward");
  if (by_compass > 0) notes_.push_back(fmt::format("directions that are only a compass point: {}", by_compass));
  if (by_rule > 0 && !conventions_.left_hand &&
      !has_word(bearing_.column.name + " " + bearing_.column.alias, "rhr right")) {
    notes_.emplace_back(
        "planes are taken to dip to the right of their strike; --column strike_lhr=NAME says to the left");
  }
}

std::optional<Vec3> PlaneColumns::pole(const Table& table, std::size_t row) const {
  const LoggedAngle logged = angle(table, row, bearing_);
  const auto bearing = logged.degrees ? logged.degrees : logged.towards;
  auto slope = angle(table, row, slope_).degrees;
  if (slope && dips_are_negative_) slope = -*slope;
  if (bearing) check_angle(table, row, bearing_.column, *bearing, -180, 360);
  if (slope) check_angle(table, row, slope_.column, *slope, kind_ == Bearing::trend ? -90 : 0, 90);
  if (!bearing || !slope) return std::nullopt;
  const double azimuth = *bearing + conventions_.declination;
  if (kind_ == Bearing::trend) return line_direction(azimuth, *slope);

  const bool is_inclined = *slope > 0 && *slope < 90;
  const auto side = is_inclined ? dip_side(table, row) : std::nullopt;
  // A compass point is only good to 22.5°, so one that near the strike tells neither side.
  const double least_agreement = std::sin(radians(22));
  if (kind_ == Bearing::dip_direction) {
    if (side && std::cos(radians(*side - *bearing)) < least_agreement) {
      table.fail(row,
                 "the dip's compass point is not its dip direction; if that is a strike, give --column strike=NAME");
    }
    return pole_of_plane(azimuth, *slope);
  }
  if (!side) {
    if (logged.by_quadrant && is_inclined)
      table.fail(row, "a strike by quadrant needs the side of its dip, as in 60SE");
    return pole_of_plane(azimuth + (conventions_.left_hand ? -90 : 90), *slope);
  }
  const double to_the_right = std::sin(radians(*side - *bearing));
  if (std::abs(to_the_right) < least_agreement) table.fail(row, "the dip's compass point lies along the strike");
  return pole_of_plane(azimuth + std::copysign(90, to_the_right), *slope);
}

std::optional<double> angle_within(const Table& table, std::size_t row, const Column& column, double low, double high) {
  const LoggedAngle angle = angle_in(table, row, column, table.text(row, column));
  if (angle.towards) return table.maybe_number(row, column);  // which refuses it
  if (angle.degrees) check_angle(table, row, column, *angle.degrees, low, high);
  return angle.degrees;
}

void doubt_degrees(const Table& table, const Column& column, std::vector<std::string>& notes) {
  if (!column.unit.empty()) return;
  double steepest = 0;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::string_view cell = table.peek(row, column.index);
    if (!is_missing(cell) && !is_number(cell)) return;
    steepest = std::max(steepest, std::abs(angle_in(table, row, column, cell).degrees.value_or(0)));
  }
  if (steepest > 0 && steepest < pi / 2 + 0.01) {
    notes.push_back(
        fmt::format("{} is read in degrees, but never passes π/2; for radians, add (rad) to the angles' names",
                    excerpt(column.name)));
  }
}

double declination_for(const Column& column, const AngleConventions& conventions, std::vector<std::string>& notes) {
  if (has_word(column.name, "true tru tn grid")) return 0;
  if (has_word(column.name, "mag magnetic") && conventions.declination == 0) {
    notes.push_back(excerpt(column.name) +
                    " is from magnetic north, and is not corrected; `borehole` takes --declination");
  }
  return conventions.declination;
}

}  // namespace kluft::formats

#include "formats/planes.hpp"

#include <fmt/format.h>

#include "core/orientation.hpp"

namespace kluft::formats {

std::optional<PlaneColumns> PlaneColumns::find(const Table& table) {
  const auto angle = [&](const std::vector<std::string_view>& aliases) { return table.find(aliases, Quantity::angle); };
  if (const auto dip = angle({"dip", "true_dip", "dip_true", "dip_angle", "dip_core", "core_dip", "plane_dip"})) {
    if (const auto direction = angle({"dip_direction", "dip_dir", "dip_azimuth", "dip_azi", "dip_az", "ddir", "dd",
                                      "true_dip_direction", "dir_core", "core_dir", "plane_dir", "direction", "dir"})) {
      return PlaneColumns(Bearing::dip_direction, *direction, *dip);
    }
    if (const auto strike = angle({"strike", "strike_rhr"})) return PlaneColumns(Bearing::strike, *strike, *dip);
    if (const auto azimuth = angle({"azimuth", "azi"})) return PlaneColumns(Bearing::dip_direction, *azimuth, *dip);
  }
  const auto trend = angle({"pole_trend", "trend"});
  const auto plunge = angle({"pole_plunge", "plunge"});
  if (trend && plunge) return PlaneColumns(Bearing::trend, *trend, *plunge);
  return std::nullopt;
}

std::optional<Vec3> PlaneColumns::pole(const Table& table, std::size_t row) const {
  const auto bearing = angle_within(table, row, bearing_, -180, 360);
  const auto slope = angle_within(table, row, slope_, kind_ == Bearing::trend ? -90 : 0, 90);
  if (!bearing || !slope) return std::nullopt;
  if (kind_ == Bearing::trend) return line_direction(*bearing, *slope);
  return pole_of_plane(kind_ == Bearing::strike ? *bearing + 90 : *bearing, *slope);
}

std::optional<double> angle_within(const Table& table, std::size_t row, const Column& column, double low, double high) {
  const auto angle = table.maybe_number(row, column);
  for (const double code : {999.0, 999.25, 9999.0}) {
    if (angle && std::abs(*angle) == code * column.factor) return std::nullopt;
  }
  // A right angle written in radians with a few digits may come out a little over.
  const double slack = column.factor == 1 ? 0 : 0.01;
  if (angle && (*angle < low - slack || *angle > high + slack)) {
    table.fail(row, fmt::format("{} is {:g} degrees, but must be from {} to {}", column.name, *angle, low, high));
  }
  return angle;
}

}  // namespace kluft::formats

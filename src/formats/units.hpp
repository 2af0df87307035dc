#pragma once

#include <optional>
#include <string_view>

namespace kluft::formats {

/// What a column measures. Values are converted to SI units, and angles to degrees.
enum class Quantity {
  plain,           ///< no unit is looked at
  length,          ///< m; from km, cm, mm, µm, ft, in
  angle,           ///< degrees; from rad, gon
  permeability,    ///< m²; from D, mD
  transmissivity,  ///< m²/s; from m²/d
  fraction,        ///< from %
  velocity,        ///< m/s; from km/s, ft/s
  slowness,        ///< s/m; from µs/ft, µs/m
  density,         ///< kg/m³; from g/cm³
  time,            ///< s; from min, h, d, yr
  mass_rate,       ///< kg/s; from g/s, mg/s, kg/h, kg/d
};

/// The factor from `unit`, in any letter case and with or without brackets, to the quantity's own unit.
std::optional<double> unit_factor(std::string_view unit, Quantity quantity);
/// True for a unit of any quantity, and for the others that stand in tables of field data (s, days, Pa, -).
bool is_unit(std::string_view text);

}  // namespace kluft::formats

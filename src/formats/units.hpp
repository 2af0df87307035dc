#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace kluft::formats {

/// A number with its unit, as in "0.1 mm".
struct Amount {
  double number = 0;
  std::string unit;
};
/// None unless the text is a number followed by something else.
std::optional<Amount> split_amount(std::string_view text);

/// The amount in `unit`, or none if that has another dimension. Units are products of symbols with whole powers, such
/// as "m2/s", "m^2 s^-1" or "Pa s"; all that follows a slash divides. Letter case counts only where it must, as between
/// mPa and MPa. A result of up to 17 digits equals its own literal: "0.1 mm" gives exactly 1e-4 m.
std::optional<double> convert(const Amount& amount, std::string_view unit);
/// For a message: "m2 or a unit like it (D, mD)".
std::string describe_unit(std::string_view unit);
/// What is wrong with `given`, if it is more than its dimension; else empty.
std::string fault_of_unit(std::string_view given, std::string_view wanted);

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

/// The factor to the quantity's own unit from a usual spelling in a header, such as "[US/F]" or "m2d".
std::optional<double> unit_factor(std::string_view unit, Quantity quantity);
/// The quantity's own unit.
std::string_view unit_of(Quantity quantity);
/// True for a unit of any quantity, and for the others that stand in tables of field data (s, days, Pa, -).
bool is_unit(std::string_view text);

}  // namespace kluft::formats

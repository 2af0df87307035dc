#include "study/readable.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "formats/text.hpp"
#include "formats/units.hpp"

namespace kluft::study {

namespace {

/// Without an exponent up to millions.
std::string with_digits(double value, int digits) {
  if (std::isnan(value)) return "-";
  const std::string rounded = fmt::format("{:.{}g}", value, digits);
  const double read_back = formats::parse_number(rounded).value_or(0);
  return std::abs(read_back) >= 100 && std::abs(read_back) < 1e7 ? fmt::format("{:.0f}", read_back) : rounded;
}

}  // namespace

std::string ReadableUnit::number(double value) const { return with_digits(value / size, 3); }

std::string ReadableUnit::error(double error, double value) const {
  return error < 1e-9 * std::abs(value) ? "0" : with_digits(error / size, 2);
}

std::string ReadableUnit::amount(double value) const {
  return name.empty() ? number(value) : number(value) + ' ' + name;
}

ReadableUnit readable_unit(const std::string& si_unit, double typical) {
  static const std::map<std::string, std::string_view> largest_first{{"s", "y d h min s"},
                                                                     {"m", "m mm"},
                                                                     {"m2/s", "m2/s L/s/m L/min/m L/d/m L/y/m"},
                                                                     {"m3/s", "m3/s L/s L/min L/d L/y"},
                                                                     {"kg/s", "kg/s kg/d g/d g/y mg/y"},
                                                                     {"kg/m3", "g/L mg/L ug/L ng/L"},
                                                                     {"Pa", "MPa kPa Pa"}};
  ReadableUnit unit{si_unit == "1" ? "" : si_unit};
  const auto choices = largest_first.find(si_unit);
  if (choices == largest_first.end() || !(std::abs(typical) > 0)) return unit;
  for (const std::string_view name : formats::words(choices->second)) {
    unit = {std::string(name), formats::convert({1, std::string(name)}, si_unit).value_or(1)};
    if (std::abs(typical) >= unit.size) break;
  }
  return unit;
}

}  // namespace kluft::study

#pragma once

#include "case/file.hpp"

namespace kluft::cases {

/// A metric or a curve that each realization gives, and that a threshold or an observation can name.
struct Forecast {
  std::string section;
  std::string outlet;  ///< empty for the whole section
  std::string metric;
  std::string unit;
  bool is_curve = false;
  std::optional<double> last_time;  ///< s, of the section's curves, if the case fixes it

  /// In a realization's record.
  std::string path() const { return group() + (outlet.empty() ? "" : "outlets/" + outlet + '/') + metric; }
  std::string times_path() const { return group() + "time"; }
  /// Such a metric is NaN if the solute never comes.
  bool is_arrival_time() const { return unit == "s" && metric != "arrival_std"; }

 private:
  std::string group() const { return "sections/" + section + '/'; }
};

/// The one of `offered` that the keys `section`, `outlet` and `metric` name. The metric is required if `usual_metric`
/// is empty.
Forecast read_forecast(const CaseTable& table, const std::vector<Forecast>& offered, std::string_view usual_metric);

/// The table, for reading values of the forecast.
CaseTable in_unit_of(const Forecast& forecast, const CaseTable& table);

/// The key `name`, which no other of `earlier` may have. By default it is `stem` and a number.
template <class Named>
std::string read_unique_name(const CaseTable& table, const std::string& stem, const std::vector<Named>& earlier) {
  std::string name = table.name_or("name", stem + '-' + std::to_string(earlier.size() + 1));
  for (const Named& other : earlier) {
    if (other.name == name) table.fail("name", "another " + stem + " has this name");
  }
  return name;
}

}  // namespace kluft::cases

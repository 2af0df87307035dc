#include "case/observations.hpp"

#include <fmt/format.h>

#include "case/file_options.hpp"
#include "case/located.hpp"
#include "formats/measured_curve.hpp"

namespace kluft::cases {
namespace {

constexpr Range relative_errors{0, 10, true};

void read_metric_value(const CaseTable& table, Observation& observation) {
  observation.times = {0};
  observation.values = {table.number("value")};
  observation.error.absolute = table.maybe_number("error", positive).value_or(0);
  if (observation.values.front() == 0 && observation.error.absolute == 0) {
    table.fail("value", "a value of 0 has no logarithm, so it needs `error`");
  }
}

void read_curve_points(const CaseTable& table, Observation& observation, Notes& notes) {
  const std::string_view key = at_most_one(table, {"file", "times"});
  std::vector<Vec2> points;
  if (key == "file") {
    const std::filesystem::path path = table.file(key);
    points = formats::read_measured_curve(path, read_table_options(table), observation.forecast.metric,
                                          observation.forecast.unit, notes.warnings);
  } else {
    const std::vector<double> times = table.numbers("times", 0, non_negative);
    if (times.empty()) table.fail("times", "must hold at least one time");
    const std::vector<double> values = table.numbers("values", times.size());
    for (std::size_t i = 0; i < times.size(); ++i) points.push_back({times[i], values[i]});
  }
  std::stable_sort(points.begin(), points.end(), [](Vec2 a, Vec2 b) { return a.x < b.x; });
  for (const auto [time, value] : points) {
    observation.times.push_back(time);
    observation.values.push_back(value);
  }
  if (points.back().x > observation.forecast.last_time.value_or(infinity)) {
    table.fail(key, fmt::format("the curve goes on to {:.4g} s, past transport.end_time", points.back().x));
  }
}

/// The defaults follow the curve's own height and width, so they do not change with how often it was sampled.
void read_curve_error(const CaseTable& table, Observation& observation) {
  constexpr double floor_of_peak = 0.05;  // below this share, errors are absolute: a logarithm cannot compare zeros
  const std::vector<double>& times = observation.times;
  const std::vector<double>& values = observation.values;
  const double peak = *std::max_element(values.begin(), values.end());
  if (!(peak > 0) && !table.has("error")) table.fail("error", "is needed for a curve that never rises above 0");
  double area = 0;
  for (std::size_t i = 1; i < times.size(); ++i) area += (times[i] - times[i - 1]) * (values[i] + values[i - 1]) / 2;
  const double width = peak > 0 && area > 0 ? area / peak : times.back() - times.front();

  statistics::MeasurementError& error = observation.error;
  error.absolute = table.number_or("error", error.relative * floor_of_peak * peak, positive);
  error.correlation_time = table.number_or("correlation_time", width / 2, non_negative);
  error.correlated_share = table.number_or("correlated_share", 0.5, {0, 0.99});
}

}  // namespace

std::vector<Observation> read_observations(const CaseTable& root, const std::vector<Forecast>& offered, Notes& notes) {
  std::vector<Observation> observations;
  for (const CaseTable& entry : root.tables("observations")) {
    const std::string name = read_unique_name(entry, "observation", observations);
    const std::string_view key = at_most_one(entry, {"value", "file", "times"});
    if (key.empty()) entry.fail("", "an observation needs a metric with its value, or an outlet with a file");
    const Forecast forecast = read_forecast(entry, offered, key == "value" ? "" : "concentration");
    if (forecast.is_curve == (key == "value")) {
      entry.fail(key, forecast.metric + (forecast.is_curve ? " is a curve, so give a file, or times and values"
                                                           : " is one number, so give its value"));
    }
    if (!entry.has("error") && !entry.has("relative_error")) {
      entry.fail("", "an observation needs its `error` or `relative_error`, or both");
    }

    const CaseTable table = in_unit_of(forecast, entry);
    Observation observation{name, forecast};
    observation.error.relative = table.maybe_number("relative_error", relative_errors).value_or(0);
    if (forecast.is_curve) {
      read_curve_points(table, observation, notes);
      read_curve_error(table, observation);
    } else {
      read_metric_value(table, observation);
    }
    observations.push_back(std::move(observation));
  }
  return observations;
}

}  // namespace kluft::cases

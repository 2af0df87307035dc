#include "case/targets.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "case/distribution.hpp"

namespace kluft::cases {
namespace {

std::vector<double> read_variogram(const CaseTable& direction, double distance) {
  if (!direction.has("variogram")) return {};
  if (!direction.is_table("variogram")) {
    std::vector<double> values = direction.numbers("variogram", 0, non_negative);
    if (values.empty() || values.size() > analysis::max_lags) {
      direction.fail("variogram", fmt::format("needs from 1 to {} values", analysis::max_lags));
    }
    return values;
  }
  const CaseTable table = direction.table("variogram");
  const double nugget = table.number_or("nugget", 0, fraction);
  const analysis::VariogramModel model{nugget, table.number_or("partial_sill", 1 - nugget, non_negative),
                                       table.number("range", positive)};
  std::vector<double> values(table.integer_or("lags", 10, {1, analysis::max_lags}));
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = model(static_cast<double>(i + 1) * distance);
  return values;
}

void read_neighbourhoods(const CaseTable& direction, analysis::DirectionStatistics& target) {
  const auto read = [&](std::string_view key) {
    return direction.has(key) ? direction.numbers(key, 8, fraction) : std::vector<double>();
  };
  target.fracture_neighbourhood = read("fracture_neighbourhood");
  target.matrix_neighbourhood = read("matrix_neighbourhood");
  if (!direction.flag_or("derive_neighbourhoods", false)) return;
  if (!target.p || target.variogram.empty()) direction.fail("derive_neighbourhoods", "needs p and a variogram");
  if (!target.fracture_neighbourhood.empty() || !target.matrix_neighbourhood.empty()) {
    direction.fail("derive_neighbourhoods", "the neighbourhoods are given already");
  }
  // Along the traces they follow from the variogram at one lag; the other neighbours are taken to be independent.
  const double p = target.p.value_or(0);
  const double gamma = target.variogram.front();
  target.fracture_neighbourhood = target.matrix_neighbourhood = std::vector<double>(8, p);
  for (const int k : {2, 3}) {
    target.fracture_neighbourhood[k] = std::max(0.0, 1 - gamma * (1 - p));
    target.matrix_neighbourhood[k] = std::min(1.0, gamma * p);
  }
}

std::vector<Vec2> read_profile(const CaseTable& direction) {
  if (!direction.has("profile")) return {};
  std::vector<Vec2> points = direction.points("profile");
  if (points.empty()) direction.fail("profile", "needs pairs of position and share");
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (points[i].y < 0 || points[i].y > 1) direction.fail("profile", "shares must lie between 0 and 1");
    if (i > 0 && points[i].x <= points[i - 1].x) direction.fail("profile", "positions must rise");
  }
  return points;
}

std::vector<double> read_quantiles(const CaseTable& direction, std::string_view key) {
  if (!direction.has(key)) return {};
  if (direction.is_array(key)) {
    std::vector<double> values = direction.numbers(key, 0, non_negative);
    if (values.empty() || values.back() == 0 || !std::is_sorted(values.begin(), values.end())) {
      direction.fail(key, "quantiles must be in ascending order and end above 0");
    }
    return values;
  }
  const Distribution law = read_distribution(direction, key);
  std::vector<double> values(analysis::quantile_count);
  for (std::size_t k = 0; k < values.size(); ++k) {
    values[k] = law.quantile(analysis::quantile_probability(k, values.size()));
  }
  return values;
}

/// An array, a few items a line.
std::string format_array(std::string_view key, const std::vector<std::string>& items) {
  if (items.empty()) return "";
  std::string text = fmt::format("{} = [", key);
  for (std::size_t i = 0; i < items.size(); ++i) text += (i % 4 == 0 ? "\n  " : " ") + items[i] + ",";
  return text + "\n]\n";
}

std::string format_array(std::string_view key, const std::vector<double>& values) {
  std::vector<std::string> items(values.size());
  std::transform(values.begin(), values.end(), items.begin(), [](double value) { return fmt::format("{}", value); });
  return format_array(key, items);
}

}  // namespace

analysis::DirectionStatistics read_target(const CaseTable& direction) {
  analysis::DirectionStatistics target;
  analysis::Scanlines& scanlines = target.scanlines;
  scanlines.azimuth = direction.number("azimuth", {-360, 360});
  scanlines.distance = direction.number("scanline_distance", positive);
  scanlines.segment = direction.number("segment_length", positive);
  target.name = direction.name_or("name", analysis::direction_name(scanlines.azimuth));
  target.p = direction.maybe_number("p", fraction);
  target.variogram = read_variogram(direction, scanlines.distance);
  scanlines.lags = static_cast<int>(target.variogram.size());
  read_neighbourhoods(direction, target);
  target.profile = read_profile(direction);
  target.spacing = read_quantiles(direction, "spacing");
  target.trace_length = read_quantiles(direction, "trace_length");
  return target;
}

std::string format_targets(const std::vector<analysis::DirectionStatistics>& directions) {
  std::string text = "# Annealing targets. Name this file in a case's anneal.targets, or paste its tables there.\n";
  for (const analysis::DirectionStatistics& target : directions) {
    const analysis::Scanlines& scanlines = target.scanlines;
    text += fmt::format("\n[[anneal.directions]]\nazimuth = {}\nscanline_distance = {}\nsegment_length = {}\n",
                        scanlines.azimuth, scanlines.distance, scanlines.segment);
    if (const auto p = target.p) text += fmt::format("p = {}\n", *p);
    if (const auto model = analysis::fit_variogram(target)) {
      text += fmt::format("# Fitted: variogram = {{ nugget = {:.4g}, range = {:.4g}, lags = {} }}\n", model->nugget,
                          model->range, target.variogram.size());
    }
    text += format_array("variogram", target.variogram);
    text += format_array("fracture_neighbourhood", target.fracture_neighbourhood);
    text += format_array("matrix_neighbourhood", target.matrix_neighbourhood);
    std::vector<std::string> pairs(target.profile.size());
    std::transform(target.profile.begin(), target.profile.end(), pairs.begin(),
                   [](Vec2 point) { return fmt::format("[{:.12g}, {}]", point.x, point.y); });
    text += format_array("profile", pairs);
    text += format_array("spacing", target.spacing);
    text += format_array("trace_length", target.trace_length);
  }
  return text;
}

}  // namespace kluft::cases

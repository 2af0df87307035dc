#include "analysis/scanline_statistics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "statistics/quantile.hpp"

namespace kluft::analysis {
namespace {

DirectionStatistics field_statistics(const ScanlineGrid& grid, const IndicatorField& field) {
  DirectionStatistics result{direction_name(grid.scanlines().azimuth), grid.scanlines(), field.p()};
  for (int line = 0; line < grid.lines(); ++line) {
    const double cells = field.line_cells(line);
    if (cells > 0) result.profile.push_back({grid.line_position(line), field.line_fracture_cells(line) / cells});
  }
  if (field.variance() == 0) return result;
  for (int lag = 1; lag <= grid.scanlines().lags && field.pairs(lag) > 0; ++lag) {
    result.variogram.push_back(field.variogram(lag));
  }
  for (int k = 0; k < 8; ++k) {
    if (field.neighbour_pairs(k) == 0) return result;
  }
  for (int k = 0; k < 8; ++k) {
    result.fracture_neighbourhood.push_back(field.fracture_neighbourhood(k));
    result.matrix_neighbourhood.push_back(field.matrix_neighbourhood(k));
  }
  return result;
}

DirectionSample measure_direction(const std::vector<const network::Trace*>& traces, const Region& region,
                                  const Scanlines& scanlines) {
  const ScanlineGrid grid(region, scanlines);
  IndicatorField field(grid);
  std::vector<std::vector<double>> positions(grid.runs());
  DirectionSample sample;
  for (const network::Trace* trace : traces) {
    for (std::size_t i = 1; i < trace->points.size(); ++i) {
      grid.for_each_crossing({trace->points[i - 1], trace->points[i]}, [&](int line, int cell, double position) {
        field.cross(line, cell, 1);
        positions[grid.run(line, cell)].push_back(position);
      });
    }
    for (const auto& piece : region.clip(trace->points)) sample.lengths.push_back(polyline_length(piece));
  }
  for (std::vector<double>& run : positions) {
    std::sort(run.begin(), run.end());
    for (std::size_t i = 1; i < run.size(); ++i) sample.spacings.push_back(run[i] - run[i - 1]);
  }
  sample.statistics = field_statistics(grid, field);
  sample.statistics.spacing = quantiles(sample.spacings);
  sample.statistics.trace_length = quantiles(sample.lengths);
  return sample;
}

/// Means of values by key, in the keys' order.
template <class Key>
class Means {
 public:
  void add(Key key, double value) { sums_[key] += Vec2{value, 1}; }
  std::vector<std::pair<Key, double>> list() const {
    std::vector<std::pair<Key, double>> means;
    for (const auto& [key, sum] : sums_) means.emplace_back(key, sum.x / sum.y);
    return means;
  }

 private:
  std::map<Key, Vec2> sums_;
};

}  // namespace

std::vector<double> quantiles(std::vector<double> samples, std::size_t count) {
  if (samples.empty()) return {};
  std::vector<double> result(count);
  for (std::size_t k = 0; k < count; ++k)
    result[k] = statistics::quantile(samples, quantile_probability(k, count), statistics::Position::midpoint);
  return result;
}

std::string direction_name(double azimuth) { return fmt::format("azimuth-{:g}", azimuth); }

std::vector<DirectionSample> measure(const std::vector<network::Trace>& traces, const Region& region,
                                     const std::vector<Scanlines>& directions) {
  if (directions.empty()) return {};
  std::vector<Vec2> axes(directions.size());
  for (std::size_t i = 0; i < axes.size(); ++i) axes[i] = trace_direction(directions[i].azimuth);
  std::vector<std::vector<const network::Trace*>> members(axes.size());
  for (const network::Trace& trace : traces) {
    members[nearest_direction(axes, trace.points.back() - trace.points.front())].push_back(&trace);
  }
  std::vector<DirectionSample> samples(axes.size());
  for (std::size_t i = 0; i < axes.size(); ++i) samples[i] = measure_direction(members[i], region, directions[i]);
  return samples;
}

DirectionSample average(const std::vector<DirectionSample>& walls) {
  DirectionSample result{{walls.front().statistics.name, walls.front().statistics.scanlines, 0.0}};
  DirectionStatistics& mean = result.statistics;
  for (const auto member : {&DirectionStatistics::variogram, &DirectionStatistics::fracture_neighbourhood,
                            &DirectionStatistics::matrix_neighbourhood}) {
    Means<std::size_t> means;
    for (const DirectionSample& wall : walls) {
      const std::vector<double>& values = wall.statistics.*member;
      for (std::size_t i = 0; i < values.size(); ++i) means.add(i, values[i]);
    }
    for (const auto& [index, value] : means.list()) (mean.*member).push_back(value);
  }

  Means<double> profile;
  double p = 0;
  for (const DirectionSample& wall : walls) {
    p += wall.statistics.p.value_or(not_a_number);
    for (const Vec2 point : wall.statistics.profile) profile.add(point.x, point.y);
    result.spacings.insert(result.spacings.end(), wall.spacings.begin(), wall.spacings.end());
    result.lengths.insert(result.lengths.end(), wall.lengths.begin(), wall.lengths.end());
  }
  mean.p = p / static_cast<double>(walls.size());
  for (const auto& [position, value] : profile.list()) mean.profile.push_back({position, value});
  mean.spacing = quantiles(result.spacings);
  mean.trace_length = quantiles(result.lengths);
  return result;
}

std::optional<VariogramModel> fit_variogram(const DirectionStatistics& statistics) {
  const std::vector<double>& values = statistics.variogram;
  if (values.size() < 2) return std::nullopt;
  const double step = statistics.scanlines.distance;

  // For a given range, 1 − γ is linear in the partial sill. Ever finer scans of the range's logarithm find the rest.
  VariogramModel best;
  double least = infinity;
  const auto consider = [&](double range) {
    double product = 0;
    double norm2 = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double decay = std::exp(-static_cast<double>(i + 1) * step / range);
      product += decay * (1 - values[i]);
      norm2 += decay * decay;
    }
    const double partial_sill = std::clamp(product / norm2, 0.0, 1.0);
    const double error = partial_sill * (partial_sill * norm2 - 2 * product);
    if (error >= least) return;
    least = error;
    best = {1 - partial_sill, partial_sill, range};
  };
  const double shortest = step / 10;
  const double longest = 100 * step * static_cast<double>(values.size());
  double centre = std::sqrt(shortest * longest);
  double stride = std::log(longest / centre) / 50;
  for (int scan = 0; scan < 4; ++scan, stride /= 50, centre = best.range) {
    for (int i = -50; i <= 50; ++i) consider(std::clamp(centre * std::exp(i * stride), shortest, longest));
  }
  return best;
}

std::vector<DirectionStatistics> targets_of(const std::vector<DirectionSample>& directions) {
  std::vector<DirectionStatistics> targets;
  for (const DirectionSample& direction : directions) {
    targets.push_back(direction.statistics);
    // The profile describes a trend with height. Along level traces it would only pin down this map's noise.
    const Vec2 along = trace_direction(direction.statistics.scanlines.azimuth);
    if (std::abs(along.y) < std::abs(along.x)) targets.back().profile.clear();
  }
  return targets;
}

}  // namespace kluft::analysis

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/indicator_field.hpp"
#include "network/network.hpp"

namespace kluft::analysis {

/// The spatial statistics of one main trace direction, measured on a map or wanted of one. What is unknown is empty.
struct DirectionStatistics {
  std::string name;
  Scanlines scanlines;
  std::optional<double> p;                     ///< the share of fracture cells
  std::vector<double> variogram;               ///< standardized, at 1, 2, … scanline distances
  std::vector<double> fracture_neighbourhood;  ///< in the order of neighbour_steps
  std::vector<double> matrix_neighbourhood;
  std::vector<Vec2> profile;         ///< (m along the traces from the region's first point, share of fracture cells)
  std::vector<double> spacing;       ///< m between crossings of a scanline, as `quantiles`
  std::vector<double> trace_length;  ///< m inside the region, as `quantiles`
};

/// Distributions are held as their values at the probabilities (k + ½) / n; this is n unless the user types another.
inline constexpr int quantile_count = 20;
constexpr double quantile_probability(std::size_t k, std::size_t n) {
  return (static_cast<double>(k) + 0.5) / static_cast<double>(n);
}
/// Interpolated between the sorted samples. None for no samples.
std::vector<double> quantiles(std::vector<double> samples, std::size_t count = quantile_count);

/// One direction's statistics with the samples behind its distributions.
struct DirectionSample {
  DirectionStatistics statistics;
  std::vector<double> spacings;
  std::vector<double> lengths;
};

/// "azimuth-90".
std::string direction_name(double azimuth);

/// Each trace counts for the direction nearest to the line between its ends. Traces need not be clipped.
std::vector<DirectionSample> measure(const std::vector<network::Trace>& traces, const Region& region,
                                     const std::vector<Scanlines>& directions);

/// One direction over several walls: each statistic is the mean over the walls that have it, and samples are pooled.
DirectionSample average(const std::vector<DirectionSample>& walls);

/// γ(h) = nugget + partial_sill · (1 − exp(−h / range)).
struct VariogramModel {
  double nugget = 0;
  double partial_sill = 1;
  double range = 1;  ///< m

  double operator()(double lag) const { return nugget - partial_sill * std::expm1(-lag / range); }
};

/// Least squares, with the sill of 1 that a standardized variogram has. Nothing for fewer than two lags.
std::optional<VariogramModel> fit_variogram(const DirectionStatistics& statistics);

/// What annealing should aim at to reproduce these samples.
std::vector<DirectionStatistics> targets_of(const std::vector<DirectionSample>& directions);

}  // namespace kluft::analysis

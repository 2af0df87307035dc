#pragma once

#include <span>
#include <vector>

#include "core/vec.hpp"
#include "statistics/quantile.hpp"

namespace kluft::anneal::seismic {

/// Fewer distinct events than this have no scales.
inline constexpr std::size_t min_events = 10;

/// The lengths of a cloud, in metres, from which the defaults of a fit follow.
struct CloudScales {
  double spacing = 0;  ///< the median distance to the 11th neighbour, over √11
  double noise = 0;    ///< how far events lie off the planes through their 7 neighbours
  double patch = 0;    ///< the median distance to the 40th neighbour
};

/// Repeated positions count once. Throws InputError for fewer than min_events distinct ones.
CloudScales measure_scales(std::span<const Vec3> events);

/// Marks the events whose distance from the cloud's median, or to their second neighbour, is more than `factor` times
/// that of nine tenths of all events.
std::vector<bool> find_gross_outliers(std::span<const Vec3> events, double factor);

/// One of the values itself, so that a scale is a distance that occurs.
inline double percentile(std::vector<double> values, double share) {
  return statistics::quantile(values, share, statistics::Position::rank);
}

}  // namespace kluft::anneal::seismic

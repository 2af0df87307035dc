#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/vec.hpp"

namespace kluft::analysis {

/// Traces whose azimuths follow von Mises's law, taken as axes.
struct DirectionSet {
  double azimuth = 0;  ///< degrees, in [0, 180)
  double kappa = 0;
  double share = 0;  ///< of the trace length
};

inline constexpr int most_direction_sets = 6;

/// Of these lines from end to end, each weighted by its length.
DirectionSet fit_direction_set(std::span<const Vec2> chords);

/// A mixture fitted by maximum likelihood, by falling share. Schwarz's criterion decides on the number of sets, up to
/// four, unless `count` gives it. Each is the likeliest set of some chords, so there may be fewer than `count`.
std::vector<DirectionSet> find_direction_sets(std::span<const Vec2> chords, std::optional<int> count = {});

int likeliest_set(std::span<const DirectionSet> sets, Vec2 chord);

}  // namespace kluft::analysis

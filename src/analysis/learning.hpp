#pragma once

#include "analysis/direction_sets.hpp"
#include "analysis/length_fit.hpp"
#include "analysis/pattern.hpp"
#include "network/fracture_set.hpp"

namespace kluft::analysis {

/// The traces inside a mapped area.
struct MappedArea {
  Region region;
  std::vector<network::Trace> traces;
};

/// One set of a map.
struct LearntSet {
  DirectionSet direction;
  double p21 = 0;  ///< 1/m
  SeenLengths lengths;
  /// By set: of the times that one of its traces met a longer one, the share in which it ended there.
  std::vector<double> ends_on;
  double spacing = 0;  ///< m between its two nearest traces, if chance cannot explain it; else 0
};

struct LearntSets {
  std::vector<DirectionSet> mixture;  ///< which tells a trace's set
  std::vector<LearntSet> sets;
  double snap = 0;

  double p21() const;
};

/// Fewer traces than this say too little to learn from.
inline constexpr std::size_t fewest_traces_to_learn = 10;

/// The distance (m) within which 2 % of the tips would lie from a trace by chance. Nearer ones are taken to abut.
/// Parts of the traces' bounds that are empty, and perhaps were never mapped, do not count. 0 for no traces.
double chance_snap(const std::vector<network::Trace>& traces);

/// The traces clipped to the region, without those shorter than `snap`, and joined where one goes on from another.
MappedArea mapped_area(const std::vector<network::Trace>& traces, const Region& region, double snap);

/// Finds the sets of these areas, or as many as `count`. Throws InputError for too few traces.
LearntSets learn_sets(std::span<const MappedArea> areas, double snap, std::optional<int> count = {});

/// The set as the generator takes it. All are of one generation, so that the longer of two traces is the older.
network::FractureSet to_fracture_set(const LearntSets& learnt, int set, const Distribution& length);

/// The pattern of the areas per m², to be made in the bounds of the first. Its samples are windows of half that size.
PatternTargets learn_pattern(std::span<const MappedArea> areas, const LearntSets& learnt);
/// The pattern of one more window like these `samples`, which were cut from `area` m² and may overlap.
PatternTargets learn_window_pattern(std::span<const MappedArea> samples, double area, const LearntSets& learnt);

}  // namespace kluft::analysis

#pragma once

#include "case/learnt.hpp"
#include "study/analyses/maps.hpp"

namespace kluft::study {

struct LearningOptions {
  std::optional<double> snap;  ///< m
  std::optional<int> sets;
  std::string lengths = "empirical";  ///< a family, or "best"
  std::optional<double> wall_trend;   ///< degrees, of the maps' x axis, if they are vertical walls of a 3D block
};

/// Learns sets and a pattern from the maps, and reports them. Throws InputError if they hold too few traces.
cases::LearntCase learn_case(const std::vector<Map>& maps, const LearningOptions& options, Summary& summary);

}  // namespace kluft::study

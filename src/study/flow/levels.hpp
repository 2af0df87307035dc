#pragma once

#include <span>

#include "study/summary.hpp"

namespace kluft::study {

/// The names of the metrics that tend to a limit with the mesh.
std::vector<std::string> converging_results();

/// The metrics of several solves that depend on the mesh, each as one array with `dimension` first. Levels beyond the
/// solves are NaN. The solves' seconds become timings/seconds_by_DIMENSION.
Record stack_levels(std::span<const Record> solves, const Dimension& dimension);

/// The values of one level in such an array.
std::span<const double> level_of(const Array& stacked, std::size_t level);

}  // namespace kluft::study

#pragma once

#include <set>
#include <span>

#include "study/summary.hpp"

namespace kluft::study {

/// Of these paths in a section's group, those that tend to a limit with the mesh: the section's own in the order of the
/// table of metrics, and then the outlets'.
std::vector<std::string> converging_results(const std::set<std::string>& paths);

/// The member of a section's JSON for such a path.
formats::Json& member_for(formats::Json& section, std::string_view path);

/// "outlets/pump/t50" gives "outlets/pump/FOLDER/t50/".
std::string beside(const std::string& path, std::string_view folder);

/// The `wanted` arrays of several solves, each as one array with `dimension` first. It is NaN where a solve lacks it.
Record stack(std::span<const Record> solves, const Dimension& dimension, bool (*wanted)(const std::string& path));

/// The metrics of several solves that depend on the mesh, each as one array with `dimension` first. Levels beyond the
/// solves, and those that lack one, are NaN. The solves' seconds become timings/seconds_by_DIMENSION.
Record stack_levels(std::span<const Record> solves, const Dimension& dimension);

/// The values of one level in such an array.
std::span<const double> level_of(const Array& stacked, std::size_t level);

}  // namespace kluft::study

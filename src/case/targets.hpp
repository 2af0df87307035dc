#pragma once

#include "analysis/scanline_statistics.hpp"
#include "case/file.hpp"

namespace kluft::cases {

/// One table of [[anneal.directions]], apart from its `walls`.
analysis::DirectionStatistics read_target(const CaseTable& direction);

/// The [[anneal.directions]] that read_target reads back as these targets.
std::string format_targets(const std::vector<analysis::DirectionStatistics>& directions);

}  // namespace kluft::cases

#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "store/layout.hpp"
#include "study/study.hpp"

namespace kluft::study {

/// For each `wanted` scalar or array of fixed shape at GROUP/NAME, its statistics under GROUP/statistics/NAME/.
/// `scratch` is a folder for what does not fit in a fixed amount of memory.
Record compute_statistics(const Results& results, const store::Layout& layout,
                          const std::function<bool(const std::string& path)>& wanted,
                          const std::filesystem::path& scratch);

/// Adds the members "sections", "annealing" and "dry" and their tables, from the statistics in `summary.record`.
void report_statistics(const store::Layout& layout, Summary& summary);

}  // namespace kluft::study

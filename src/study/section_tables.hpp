#pragma once

#include <set>
#include <string>
#include <vector>

#include "study/summary.hpp"

namespace kluft::study {

/// What the terminal shows of a section: its few results with their bands, its outlets, and a line of diagnostics.
/// `statistics` is what compute_statistics gave, and `metrics` names the section's scalars.
std::string tabulate_section(const Record& statistics, const std::string& section,
                             const std::vector<std::string>& metrics, const std::vector<std::string>& outlets);

/// Whether a table of a section's results by level has a row for this one, such as "outlets/pump/t50", among `paths`.
bool is_shown(const std::string& path, const std::set<std::string>& paths);

/// One line, or none if nothing was annealed.
std::string tabulate_annealing(const Record& statistics);

}  // namespace kluft::study

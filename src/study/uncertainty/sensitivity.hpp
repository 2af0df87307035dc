#pragma once

#include "study/study.hpp"
#include "study/uncertainty/draws.hpp"

namespace kluft::study {

/// Each parameter's share of the variance of each metric: the group sensitivity/, the JSON members "sensitivity" and
/// "other_variance", and a table.
void report_sensitivity(const Draws& draws, bool has_random_networks, const Results& results, Summary& summary);

}  // namespace kluft::study

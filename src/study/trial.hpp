#pragma once

#include "study/plan.hpp"

namespace kluft::study {

/// Computes the first realizations here, as many as `asked` or else a few, and adds to `summary` what the whole study
/// would cost. The plan's pilot must have run. Work is cut short after `time_limit` seconds.
void estimate_cost(const Plan& plan, std::optional<std::int64_t> asked, double time_limit, Summary& summary);

}  // namespace kluft::study

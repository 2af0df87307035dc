#pragma once

#include <array>

#include "simulation/metrics.hpp"
#include "study/study.hpp"

namespace kluft::study {

inline constexpr std::array<const char*, 2> forecast_kinds{"random", "annealed"};

/// Scores the forecasts of these windows. Realization r belongs to window r mod their number, and holds its metrics as
/// validate/KIND/METRIC. The first of each window also holds the truth, of the kind "map".
void report_validation(const std::vector<Box2>& windows, const std::vector<const simulation::Metric*>& metrics,
                       const Results& results, Summary& summary);

}  // namespace kluft::study

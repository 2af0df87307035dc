#pragma once

#include "case/forecast.hpp"

namespace kluft::cases {

/// A limit that a metric passes by lying beyond it, and a curve by rising above it.
struct Threshold {
  std::string name;
  Forecast forecast;
  double limit = 0;
  bool is_upper = true;  ///< it is passed from below
  double by = infinity;  ///< s, for a curve
};

std::vector<Threshold> read_thresholds(const CaseTable& root, const std::vector<Forecast>& offered);

}  // namespace kluft::cases

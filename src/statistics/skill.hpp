#pragma once

#include <span>
#include <vector>

#include "core/vec.hpp"

namespace kluft::statistics {

/// An ensemble's forecast of a positive quantity, beside its true value.
struct Forecast {
  double truth = not_a_number;
  double low = not_a_number;  ///< the 5 % quantile
  double median = not_a_number;
  double high = not_a_number;  ///< the 95 % quantile

  /// Of the finite members.
  static Forecast of(double truth, std::vector<double> members);
  bool can_be_scored() const { return truth > 0 && low > 0; }
  bool holds_truth() const { return low <= truth && truth <= high; }
};

/// How good forecasts were, judged by logarithms.
struct Skill {
  std::size_t count = 0;                 ///< of the forecasts that could be scored
  double bias = not_a_number;            ///< the geometric mean of median ÷ truth
  double typical_factor = not_a_number;  ///< the same of that ratio or its inverse, whichever is more
  double worst_factor = not_a_number;
  double coverage = not_a_number;     ///< the share of the bands that held the truth
  double band_width = not_a_number;   ///< the mean of ln(high ÷ low)
  double true_spread = not_a_number;  ///< the same between the 5 and 95 % quantiles of the true values
};
Skill skill_of(std::span<const Forecast> forecasts);

}  // namespace kluft::statistics

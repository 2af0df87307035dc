#pragma once

#include <span>
#include <vector>

#include "statistics/sample.hpp"

namespace kluft::statistics {

/// The multilevel Monte Carlo estimate of one number's mean (Giles 2008): the sum of its mean on the coarsest level and
/// of its mean change from each level to the next. A realization that reaches a level has all the coarser ones too.
class MultilevelMean {
 public:
  explicit MultilevelMean(std::size_t levels);

  /// One realization's values by level, coarsest first, and NaN on the levels that it does not reach.
  void add(std::span<const double> values);

  /// NaN until a realization has reached the finest level.
  double mean() const;
  double standard_error() const;
  /// Of the value on level 0, or of the change to a finer level.
  const Moments& term(std::size_t level) const { return pairs_[level].front().first(); }
  /// NaN for fewer than two realizations.
  double term_variance(std::size_t level) const { return pairs_[level].back().covariance(); }

 private:
  std::vector<std::vector<PairMoments>> pairs_;  ///< of each term with those up to it
};

}  // namespace kluft::statistics

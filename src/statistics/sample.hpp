#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "core/vec.hpp"

namespace kluft::statistics {

/// Running mean and variance (Welford 1962). Values that are not finite are left out.
class Moments {
 public:
  void add(double value);

  std::uint64_t count() const { return count_; }
  double mean() const { return count_ > 0 ? mean_ : not_a_number; }
  /// With n − 1 degrees of freedom; 0 for a single value.
  double variance() const;
  /// Of the mean; NaN for fewer than two values.
  double standard_error() const;

 private:
  std::uint64_t count_ = 0;
  double mean_ = 0;
  double squares_ = 0;
};

/// The moments of two values that come in pairs. Both must be finite.
class PairMoments {
 public:
  void add(double first, double second);

  const Moments& first() const { return first_; }
  const Moments& second() const { return second_; }
  /// NaN for fewer than two pairs.
  double covariance() const;

 private:
  Moments first_;
  Moments second_;
  double products_ = 0;
};

Moments moments_of(std::span<const double> values);

inline constexpr std::array quantile_levels{0.05, 0.25, 0.5, 0.75, 0.95};

struct Description {
  Moments moments;
  double min = not_a_number;
  double max = not_a_number;
  /// Exact, and linear between order statistics (type 7 of Hyndman and Fan 1996).
  std::array<double, quantile_levels.size()> quantiles{};
};

/// Of the finite values, which it reorders.
Description describe(std::span<double> values);

/// Finds the first n ≥ `fewest` for which realizations 0 … n − 1 give every watched value a standard error of at most
/// `tolerance` times its mean. Since it judges prefixes only, n does not depend on the order in which they arrive.
class StoppingRule {
 public:
  /// Watched values by a number of the caller's choice; none for a failed realization. Successive values with one
  /// number are a curve, whose largest error counts against its largest mean.
  using Values = std::vector<std::pair<std::size_t, double>>;

  StoppingRule(double tolerance, std::uint64_t fewest) : tolerance_(tolerance), fewest_(fewest) {}

  void add(std::uint64_t realization, Values values);
  /// How many realizations have been judged.
  std::uint64_t prefix() const { return prefix_; }
  /// n, once it is known.
  std::optional<std::uint64_t> enough() const { return met_ ? std::optional(prefix_) : std::nullopt; }
  /// The largest relative standard error over the prefix so far; infinite while there is none.
  double relative_error() const;

 private:
  double tolerance_;
  std::uint64_t fewest_;
  std::uint64_t prefix_ = 0;
  bool met_ = false;
  std::map<std::size_t, std::vector<Moments>> moments_;
  std::map<std::uint64_t, Values> early_;  ///< those that wait for a gap before them to close
};

/// Of the finite values.
double median(std::vector<double> values);

}  // namespace kluft::statistics

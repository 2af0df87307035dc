#pragma once

#include <memory>
#include <vector>

#include "core/random.hpp"
#include "core/vec.hpp"

namespace kluft {

/// The law of a non-negative quantity, such as a size or an aperture, perhaps truncated to an interval.
/// Factories throw InputError for parameters that define no law.
class Distribution {
 public:
  static Distribution constant(double value);
  static Distribution uniform(double low, double high);
  /// Truncated at zero; the parameters are those before truncation.
  static Distribution normal(double mean, double deviation);
  static Distribution exponential(double rate) { return erlang(1, rate); }
  /// The sum of `shape` exponentials of this rate.
  static Distribution erlang(int shape, double rate);
  /// The logarithm has mean `mu` and standard deviation `sigma`.
  static Distribution lognormal(double mu, double sigma);
  /// Density proportional to x^−exponent between `low` and `high`.
  static Distribution power_law(double exponent, double low, double high);
  /// The probability `shares[k]` is spread evenly from `edges[k]` to `edges[k + 1]`. Shares are scaled to a sum of 1.
  static Distribution empirical(const std::vector<double>& edges, const std::vector<double>& shares);

  /// Conditioned on [low, high]. Throws InputError if that has no probability.
  Distribution truncated(double low, double high) const;
  /// The law of `factor` times the quantity.
  Distribution scaled(double factor) const;

  double sample(Random& random) const;
  double cdf(double x) const { return probability(0, x); }
  /// Of (low, high]; accurate far into either tail.
  double probability(double low, double high) const;
  double quantile(double probability) const;
  /// For a constant, 1 at its value and 0 elsewhere, so that ratios of densities still work.
  double density(double x) const;
  /// The mean of x^order.
  double moment(int order) const;
  double mean() const { return moment(1); }
  double min() const { return low_; }
  double max() const { return high_; }
  bool is_constant() const { return low_ == high_; }

 private:
  enum class Family { power, normal, erlang, lognormal, empirical };
  using Steps = std::shared_ptr<const std::vector<Vec2>>;

  Distribution(Family family, double first, double second, double low, double high, Steps steps = {});
  /// The ends of the empirical class that holds x, which is in the units of `steps_`.
  std::pair<Vec2, Vec2> step_at(double x) const;
  double below(double x) const;
  double above(double x) const;
  double mass(double low, double high) const;
  double untruncated_density(double x) const;
  double untruncated_sample(Random& random) const;

  Family family_;
  double first_;   ///< exponent, mean, shape, mu, or the factor on an empirical law's edges
  double second_;  ///< deviation, rate or sigma
  double low_;
  double high_;
  Steps steps_;      ///< an empirical law's edges, each with the probability below it
  double mass_ = 1;  ///< of [low_, high_] before truncation
};

}  // namespace kluft

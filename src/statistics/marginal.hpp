#pragma once

#include <functional>

#include "core/distribution.hpp"

namespace kluft::statistics {

/// The standard normal law's probability below `score`, and its inverse.
double normal_below(double score);
double normal_score(double probability);

/// The law of an uncertain parameter, which unlike a Distribution may be negative. It is known by its quantiles alone.
/// Factories throw InputError for parameters that define no law.
class Marginal {
 public:
  static Marginal uniform(double low, double high);
  static Marginal triangular(double low, double mode, double high);
  /// Conditioned on [low, high]; the mean and deviation are those before that.
  static Marginal normal(double mean, double deviation, double low, double high);
  static Marginal of(const Distribution& law);

  /// The law of exp(x).
  Marginal exponentiated() const;
  bool is_logarithmic() const { return is_logarithmic_; }

  /// For a probability strictly between 0 and 1.
  double quantile(double probability) const { return quantile_(probability); }

 private:
  explicit Marginal(std::function<double(double)> quantile) : quantile_(std::move(quantile)) {}

  std::function<double(double)> quantile_;
  bool is_logarithmic_ = false;
};

}  // namespace kluft::statistics

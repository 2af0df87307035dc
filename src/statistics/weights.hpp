#pragma once

#include <span>
#include <vector>

#include "statistics/estimate.hpp"

// Importance sampling: a sample of the prior, weighted by its likelihood, stands for the posterior.
namespace kluft::statistics {

/// In proportion to the likelihoods, with a sum of 1. A NaN gets 0, and so do all if none is possible.
std::vector<double> weights_of(std::span<const double> log_likelihoods);

/// How many values of equal weight would be as precise (Kish 1965). It is 0 without any weight.
double effective_size(std::span<const double> weights);

struct WeightedDescription {
  double mean = not_a_number;
  double variance = not_a_number;
  /// At `quantile_levels`: the least value with at least that share of the weight up to it.
  std::array<double, quantile_levels.size()> quantiles{};
};

/// Of the finite values.
WeightedDescription describe(std::span<const double> values, std::span<const double> weights);

/// Wilson's interval for a share of the weight, as from a sample of this effective size.
Estimate weighted_proportion(double share, double effective_size);

}  // namespace kluft::statistics

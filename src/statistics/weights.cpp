#include "statistics/weights.hpp"

namespace kluft::statistics {

std::vector<double> weights_of(std::span<const double> log_likelihoods) {
  double best = -infinity;
  for (const double value : log_likelihoods) best = std::fmax(best, value);
  std::vector<double> weights(log_likelihoods.size(), 0.0);
  if (best == -infinity) return weights;
  double sum = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (!std::isnan(log_likelihoods[i])) weights[i] = std::exp(log_likelihoods[i] - best);
    sum += weights[i];
  }
  for (double& weight : weights) weight /= sum;
  return weights;
}

double effective_size(std::span<const double> weights) {
  double sum = 0;
  double squares = 0;
  for (const double weight : weights) {
    sum += weight;
    squares += square(weight);
  }
  return sum > 0 ? square(sum) / squares : 0;
}

WeightedDescription describe(std::span<const double> values, std::span<const double> weights) {
  std::vector<std::pair<double, double>> sorted;
  double total = 0;
  double mean = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!std::isfinite(values[i]) || !(weights[i] > 0)) continue;
    sorted.emplace_back(values[i], weights[i]);
    total += weights[i];
    mean += (values[i] - mean) * (weights[i] / total);
  }
  WeightedDescription description;
  description.quantiles.fill(not_a_number);
  if (sorted.empty()) return description;
  description.mean = mean;
  description.variance = 0;
  for (const auto& [value, weight] : sorted) description.variance += square(value - mean) * (weight / total);

  // They are not interpolated, for that would let a value of next to no weight draw a quantile towards itself.
  std::sort(sorted.begin(), sorted.end());
  auto next = sorted.begin();
  double below = next->second;
  for (std::size_t level = 0; level < quantile_levels.size(); ++level) {
    while (below < quantile_levels[level] * total && next + 1 != sorted.end()) below += (++next)->second;
    description.quantiles[level] = next->first;
  }
  return description;
}

Estimate weighted_proportion(double share, double effective_size) {
  const double size = std::max(1.0, std::round(effective_size));
  share = std::min(share, 1.0);  // a sum of weights may round above it
  const Estimate estimate = proportion_estimate(share * size, static_cast<std::size_t>(size));
  return {share, estimate.low, estimate.high};
}

}  // namespace kluft::statistics

#include "statistics/extrapolation.hpp"

#include <numeric>

namespace kluft::statistics {
namespace {

constexpr double lowest_order = 0.5;
constexpr double highest_order = 3;

// The order p at which (h₀ᵖ − h₁ᵖ) / (h₁ᵖ − h₂ᵖ) is `ratio`, by bisection; NaN if none is positive.
double order_for(std::span<const double> h, double ratio) {
  const auto ratio_at = [&](double p) { return (std::pow(h[0] / h[1], p) - 1) / (1 - std::pow(h[2] / h[1], p)); };
  double low = 1e-3;
  double high = 30;
  if (!(ratio > ratio_at(low))) return not_a_number;
  while (high - low > 1e-12) (ratio_at((low + high) / 2) < ratio ? low : high) = (low + high) / 2;
  return low;
}

double observed_order(std::span<const double> sizes, std::span<const std::vector<double>> three,
                      std::span<const double> weights) {
  double agreement = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    agreement += weights[i] * (three[0][i] - three[1][i]) * (three[1][i] - three[2][i]);
  }
  if (!(agreement > 0)) return not_a_number;
  return order_for(sizes,
                   weighted_distance(three[0], three[1], weights) / weighted_distance(three[1], three[2], weights));
}

}  // namespace

double weighted_distance(std::span<const double> a, std::span<const double> b, std::span<const double> weights) {
  double sum = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) sum += weights[i] * std::abs(a[i] - b[i]);
  return sum;
}

double Extrapolation::size_for(double wanted) const {
  return size * std::pow(wanted / error, 1 / (asymptotic ? order : 1));
}

Extrapolation extrapolate(std::span<const double> sizes, const std::vector<std::vector<double>>& solutions,
                          std::span<const double> weights) {
  const auto three = std::span(solutions).last(3);
  const double older = weighted_distance(three[0], three[1], weights);
  const double newer = weighted_distance(three[1], three[2], weights);
  const double magnitude = weighted_distance(three[2], std::vector<double>(weights.size(), 0.0), weights);
  Extrapolation result{.limit = three[2], .size = sizes.back()};
  if (std::isnan(older + newer)) return result;
  if (std::max(older, newer) <= 1e-9 * magnitude) {  // exact on every level
    result.error = std::max(older, newer);
    result.asymptotic = true;
    return result;
  }

  result.order = observed_order(sizes.last(3), three, weights);
  result.asymptotic = result.order >= lowest_order && result.order <= highest_order;
  if (solutions.size() > 3) {
    const double before = observed_order(sizes.last(4), std::span(solutions).last(4), weights);
    result.asymptotic = result.asymptotic && std::abs(before - result.order) < 0.5;
  }
  if (std::isnan(result.order)) {
    result.error = 3 * std::max(older, newer);
    return result;
  }
  // No scheme here beats second order, so a higher one is luck.
  const double gain =
      1 / (std::pow(sizes[sizes.size() - 2] / sizes.back(), std::clamp(result.order, lowest_order, 2.0)) - 1);
  for (std::size_t i = 0; i < weights.size(); ++i) result.limit[i] += gain * (three[2][i] - three[1][i]);
  result.error = result.asymptotic ? 1.25 * gain * newer : 3 * gain * std::max(newer, older / 4);
  return result;
}

std::vector<double> curve_weights(const std::vector<double>& times, const std::vector<double>& curve) {
  std::vector<double> weights(times.size());
  for (std::size_t i = 0; i < times.size(); ++i) {
    weights[i] = (times[std::min(i + 1, times.size() - 1)] - times[i > 0 ? i - 1 : 0]) / 2;
  }
  const double mass = std::inner_product(weights.begin(), weights.end(), curve.begin(), 0.0);
  for (double& weight : weights) weight /= mass > 0 ? mass : 1;
  return weights;
}

}  // namespace kluft::statistics

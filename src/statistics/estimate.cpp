#include "statistics/estimate.hpp"

#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/gamma.hpp>

#include <array>

#include "core/random.hpp"
#include "statistics/quantile.hpp"

namespace kluft::statistics {
namespace {

constexpr double z = 1.959963984540054;

using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

/// Student's 97.5 % point.
double student(std::size_t freedom) {
  return boost::math::quantile(boost::math::students_t_distribution<double, InDoubles>(static_cast<double>(freedom)),
                               0.975);
}

/// The 2.5 % (sign −1) or 97.5 % (sign +1) point of the gamma law with this mean and variance.
double gamma_limit(double mean, double variance, int sign) {
  if (mean == 0) return 0;
  if (!std::isfinite(mean * variance)) return not_a_number;
  const double shape = mean * mean / variance;
  return boost::math::gamma_p_inv(shape, 0.5 + sign * 0.475, InDoubles()) * mean / shape;
}

/// The nearest rising sequence in least squares, by pooling adjacent violators.
std::vector<double> made_rising(const std::vector<double>& curve) {
  std::vector<std::pair<double, double>> pools;  // sum and count
  for (const double value : curve) {
    pools.emplace_back(value, 1);
    for (auto n = pools.size();
         n > 1 && pools[n - 2].first / pools[n - 2].second > pools[n - 1].first / pools[n - 1].second; --n) {
      pools[n - 2] = {pools[n - 2].first + pools[n - 1].first, pools[n - 2].second + pools[n - 1].second};
      pools.pop_back();
    }
  }
  std::vector<double> rising;
  for (const auto& [sum, count] : pools) rising.insert(rising.end(), static_cast<std::size_t>(count), sum / count);
  return rising;
}

/// ∓infinity if it lies before or beyond the values.
double crossing(std::span<const double> values, std::vector<double> curve, double level, double sign) {
  for (double& probability : curve) probability = sign * (probability - level);
  curve = made_rising(curve);
  const auto after = std::lower_bound(curve.begin(), curve.end(), 0.0) - curve.begin();
  if (after == 0) return -infinity;
  if (after == std::ssize(curve)) return infinity;
  return std::lerp(values[after - 1], values[after], curve[after - 1] / (curve[after - 1] - curve[after]));
}

}  // namespace

Estimate mean_estimate(double mean, double standard_error, std::size_t count) {
  if (count < 2) return {mean};
  const double half = student(count - 1) * standard_error;
  return {mean, mean - half, mean + half};
}

Estimate mean_estimate(const Moments& sample) {
  return mean_estimate(sample.mean(), sample.standard_error(), sample.count());
}

Estimate ratio_of_means(std::span<const Vec2> pairs) {
  Vec2 sum;
  for (const Vec2 pair : pairs) sum += pair;
  const double ratio = sum.x / sum.y;
  Moments residuals;
  for (const Vec2 pair : pairs) residuals.add((pair.x - ratio * pair.y) / sum.y * static_cast<double>(pairs.size()));
  return mean_estimate(ratio, residuals.standard_error(), pairs.size());
}

double sample_size_for(double spread, double tolerance) { return std::ceil(square(z * spread / tolerance)); }

Estimate proportion_estimate(double successes, std::size_t count) {
  const double n = static_cast<double>(count);
  if (count < 2) return {successes / n};
  const double middle = (successes + z * z / 2) / (n + z * z);
  const double half = z * std::sqrt(successes * (n - successes) / n + z * z / 4) / (n + z * z);
  return {successes / n, successes > 0 ? middle - half : 0, successes < n ? middle + half : 1};
}

Estimate weighted_count_estimate(double sum, double squares, double largest) {
  return {sum, gamma_limit(sum, squares, -1), gamma_limit(sum + largest, squares + square(largest), 1)};
}

Estimate threshold(std::span<const double> values, std::span<const double> outcomes, double level) {
  const std::size_t rows = outcomes.size() / values.size();
  if (rows == 0) return {};
  const auto curve_of = [&](auto choose_row) {
    std::vector<double> curve(values.size());
    for (std::size_t i = 0; i < rows; ++i) {
      const std::size_t row = choose_row(i);
      for (std::size_t k = 0; k < curve.size(); ++k) curve[k] += outcomes[row * curve.size() + k];
    }
    for (double& sum : curve) sum /= static_cast<double>(rows);
    return curve;
  };
  const std::vector<double> curve = curve_of([](std::size_t row) { return row; });
  const double sign = curve.back() >= curve.front() ? 1 : -1;
  const auto finite = [](double value) { return std::isfinite(value) ? value : not_a_number; };
  const double value = finite(crossing(values, curve, level, sign));
  if (rows < 2) return {value};

  Random random(0, 0, "threshold");
  std::vector<double> resampled(1001);
  for (double& sample : resampled) {
    sample = crossing(values, curve_of([&](std::size_t) { return random.below(rows); }), level, sign);
  }
  return {value, finite(quantile(resampled, 0.025, Position::rank)),
          finite(quantile(resampled, 0.975, Position::rank))};
}

}  // namespace kluft::statistics

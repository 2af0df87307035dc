#include "statistics/skill.hpp"

#include "statistics/quantile.hpp"
#include "statistics/sample.hpp"

namespace kluft::statistics {

Forecast Forecast::of(double truth, std::vector<double> members) {
  std::erase_if(members, [](double value) { return !std::isfinite(value); });
  return {truth, quantile(members, 0.05), quantile(members, 0.5), quantile(members, 0.95)};
}

Skill skill_of(std::span<const Forecast> forecasts) {
  Moments errors;
  Moments sizes;
  Moments held;
  Moments widths;
  double worst = not_a_number;
  std::vector<double> truths;
  for (const Forecast& forecast : forecasts) {
    if (!forecast.can_be_scored()) continue;
    const double error = std::log(forecast.median / forecast.truth);
    errors.add(error);
    sizes.add(std::abs(error));
    worst = std::fmax(worst, std::abs(error));
    held.add(forecast.holds_truth() ? 1 : 0);
    widths.add(std::log(forecast.high / forecast.low));
    truths.push_back(forecast.truth);
  }
  const Forecast spread = Forecast::of(0, truths);
  return {truths.size(), std::exp(errors.mean()),           std::exp(sizes.mean()), std::exp(worst), held.mean(),
          widths.mean(), std::log(spread.high / spread.low)};
}

}  // namespace kluft::statistics

#include "statistics/marginal.hpp"

#include <boost/math/special_functions/erf.hpp>

#include "kluft/core/errors.hpp"

namespace kluft::statistics {
namespace {

void require_interval(double low, double high) {
  if (!(low < high)) throw InputError("max must be greater than min");
}

}  // namespace

double normal_below(double score) { return std::erfc(-score / std::numbers::sqrt2) / 2; }

double normal_score(double probability) {
  using Doubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  if (probability <= 0 || probability >= 1) return probability <= 0 ? -infinity : infinity;
  return -std::numbers::sqrt2 * boost::math::erfc_inv(2 * probability, Doubles());
}

Marginal Marginal::uniform(double low, double high) {
  require_interval(low, high);
  return Marginal([=](double probability) { return std::lerp(low, high, probability); });
}

Marginal Marginal::triangular(double low, double mode, double high) {
  require_interval(low, high);
  if (mode < low || mode > high) throw InputError("the mode must lie between min and max");
  return Marginal([=](double probability) {
    const double width = high - low;
    if (probability * width < mode - low) return low + std::sqrt(probability * width * (mode - low));
    return high - std::sqrt((1 - probability) * width * (high - mode));
  });
}

Marginal Marginal::normal(double mean, double deviation, double low, double high) {
  constexpr double least_share = 1e-4;  // beyond it the limits are surely a slip, such as a wrong unit
  require_interval(low, high);
  const double from = normal_below((low - mean) / deviation);
  const double to = normal_below((high - mean) / deviation);
  if (!(to - from >= least_share)) throw InputError("the distribution has next to no probability between min and max");
  return Marginal([=](double probability) {
    return std::clamp(mean + deviation * normal_score(std::lerp(from, to, probability)), low, high);
  });
}

Marginal Marginal::of(const Distribution& law) {
  return Marginal([law](double probability) { return law.quantile(probability); });
}

Marginal Marginal::exponentiated() const {
  Marginal law([inner = quantile_](double probability) { return std::exp(inner(probability)); });
  law.is_logarithmic_ = true;
  return law;
}

}  // namespace kluft::statistics

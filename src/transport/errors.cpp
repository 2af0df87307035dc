#include "transport/errors.hpp"

namespace kluft::transport {
namespace {

// The largest gap between the curves while the first is between two masses.
double largest_gap(const Curve& curve, const Curve& other, double low, double high, double end, double slack) {
  double largest = 0;
  for (const auto& [one, two] : {std::pair{&curve, &other}, {&other, &curve}}) {
    for (std::size_t i = 0; i < one->time.size() && one->time[i] <= end; ++i) {
      const double time = one->time[i];
      if (curve.at(time) < low || curve.at(time) > high) continue;
      largest =
          std::max({largest, one->mass[i] - two->at(time * (1 + slack)), two->at(time * (1 - slack)) - one->mass[i]});
    }
  }
  return largest;
}

}  // namespace

Errors estimate_errors(const Breakthrough& result, const Breakthrough& other, double factor, double end, double slack) {
  const Curve& curve = result.arrived;
  const double own = result.response.own_error;
  const double total = result.response.moments.mass;
  const auto error_between = [&](double low, double high, double own_share) {
    const double gap = largest_gap(curve, other.arrived, low, high, end, slack);
    if (result.response.particles == 0) return factor * gap + own;
    // Two samples differ by their noise alone, even on one mesh.
    const double noise = own_share * std::hypot(own, other.response.own_error);
    return std::hypot(own_share * own, factor * std::sqrt(std::max(square(gap) - square(noise), 0.0)));
  };
  Errors errors{error_between(-infinity, infinity, 1)};
  // The curves may cross at the very quantile, so its error comes from the gap in the stretch round it.
  for (std::size_t i = 0; i < arrival_shares.size(); ++i) {
    const double share = arrival_shares[i];
    const double reach = std::min(share, 1 - share) / 2;
    const double error =
        error_between((share - reach) * total, (share + reach) * total, 2 * std::sqrt(share * (1 - share)));
    const double early = curve.time_of(std::max(share * total - error, reach * total / 10));
    const double late = curve.time_of(std::min(share * total + error, (1 - 1e-6) * curve.mass.back()));
    const double shifted = factor * std::abs(other.quantiles[i] - result.quantiles[i]);
    errors.quantiles[i] = std::fmax((late - early) / 2, shifted) / result.quantiles[i];
  }
  return errors;
}

}  // namespace kluft::transport

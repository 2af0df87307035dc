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

// The largest gap at any observer, as a share of its peak. One that the solute nearly misses borrows a peak.
double concentration_gap(const Breakthrough& result, const Breakthrough& other) {
  constexpr double faint = 0.01;
  const auto peak_of = [](const Arrivals& seen) { return *std::max_element(seen.flux.begin(), seen.flux.end()); };
  double highest = 0;
  for (const Arrivals& seen : result.observers) highest = std::max(highest, peak_of(seen));
  double largest = 0;
  for (std::size_t k = 0; k < result.observers.size() && highest > 0; ++k) {
    const double peak = std::max(peak_of(result.observers[k]), faint * highest);
    for (std::size_t i = 0; i < result.flux.size(); ++i)
      largest = std::max(largest, std::abs(result.observers[k].flux[i] - other.observers[k].flux[i]) / peak);
  }
  return largest;
}

}  // namespace

Errors estimate_errors(const Breakthrough& result, const Breakthrough& other, double factor, double end, double slack) {
  const Curve& curve = result.arrived;
  const double own = result.response.own_error;
  const double total = result.response.moments.mass;
  const auto error_of = [&](double gap, double own_share) {
    if (result.response.particles == 0) return factor * gap + own;
    // Two samples differ by their noise alone, even on one mesh.
    const double noise = own_share * std::hypot(own, other.response.own_error);
    return std::hypot(own_share * own, factor * std::sqrt(std::max(square(gap) - square(noise), 0.0)));
  };
  double gap = largest_gap(curve, other.arrived, -infinity, infinity, end, slack);
  for (std::size_t k = 0; k < result.outlets.size(); ++k)
    gap = std::max(gap,
                   largest_gap(result.outlets[k].arrived, other.outlets[k].arrived, -infinity, infinity, end, slack));
  Errors errors{error_of(gap, 1)};
  if (!result.observers.empty()) errors.concentration = factor * concentration_gap(result, other);
  // The curves may cross at the very quantile, so its error comes from the gap in the stretch round it.
  for (std::size_t i = 0; i < arrival_shares.size(); ++i) {
    const double share = arrival_shares[i];
    const double reach = std::min(share, 1 - share) / 2;
    const double near = largest_gap(curve, other.arrived, (share - reach) * total, (share + reach) * total, end, slack);
    const double error = error_of(near, 2 * std::sqrt(share * (1 - share)));
    const double early = curve.time_of(std::max(share * total - error, reach * total / 10));
    const double late = curve.time_of(std::min(share * total + error, (1 - 1e-6) * curve.mass.back()));
    const double shifted = factor * std::abs(other.quantiles[i] - result.quantiles[i]);
    errors.quantiles[i] = std::fmax((late - early) / 2, shifted) / result.quantiles[i];
  }
  return errors;
}

void allow_for_shift(Breakthrough& result, double shift, double end) {
  Curve shifted = result.arrived;
  for (double& time : shifted.time) time *= 1 + shift;
  const double gap = largest_gap(result.arrived, shifted, -infinity, infinity, end, 0);
  result.errors.curve = std::max(result.errors.curve, gap + result.response.own_error);
  for (double& error : result.errors.quantiles) error = std::max(error, shift);
}

}  // namespace kluft::transport

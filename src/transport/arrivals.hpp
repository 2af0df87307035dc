#pragma once

#include <array>

#include "core/vec.hpp"
#include "transport/curve.hpp"

namespace kluft::transport {

/// Those of t05, t50 and t95.
inline constexpr std::array arrival_shares{0.05, 0.5, 0.95};

struct Injection {
  Source history;
  bool is_step = false;  ///< the history is then a constant rate that outlasts the curve
};

/// What leaves by one outlet, or by all. Times are in s, and NaN if no solute passes or the curve ends too soon. Under
/// a step they describe the response to an instantaneous unit mass, which is the step's own curve differentiated.
struct Arrivals {
  std::vector<double> flux;        ///< kg/s, at the times of the axis
  std::vector<double> cumulative;  ///< kg
  Peak peak{not_a_number, 0};
  std::array<double, 3> quantiles{not_a_number, not_a_number, not_a_number};  ///< 5, 50 and 95 % of all that arrives
  double recovered_mass = 0;  ///< the fraction of what has entered by the last time that has left by then
  double tail = 0;            ///< the fraction of all that arrives that does so after the last time
  Curve arrived;              ///< the share of the injected mass that has left
};

/// From the `response` to a unit mass at time zero, of which `arriving` ever leaves here. That of particles
/// (`is_sampled`) is noisy, and does not end with the axis.
Arrivals describe_arrivals(const Curve& response, double arriving, const Injection& injection,
                           std::span<const double> times, bool is_sampled);

/// Where nothing passes, or nothing before the axis ends.
inline Arrivals no_arrivals(std::size_t times, bool comes_later = false) {
  return {.flux = std::vector(times, 0.0), .cumulative = std::vector(times, 0.0), .tail = comes_later ? 1.0 : 0.0};
}

}  // namespace kluft::transport

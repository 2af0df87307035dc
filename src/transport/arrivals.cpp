#include "transport/arrivals.hpp"

namespace kluft::transport {

Arrivals describe_arrivals(const Curve& response, double arriving, const Injection& injection,
                           std::span<const double> times, bool is_sampled) {
  constexpr double peak_window = 0.1;  // of the particles, which leaves a few per cent of noise
  const Source& source = injection.history;
  const double end = times.back();
  Arrivals result{sample_flux(response, source, times)};
  result.cumulative.reserve(times.size());
  for (const double time : times) result.cumulative.push_back(convolve(response, source, time));
  result.recovered_mass = result.cumulative.back() / source.injected(end);

  const Source timed = injection.is_step ? Source::instantaneous(1) : source;
  result.arrived = convolve(response, timed);
  for (double& mass : result.arrived.mass) mass /= timed.mass();
  result.peak = find_peak(result.arrived, is_sampled ? peak_window : 0);
  result.peak.flux *= timed.mass();
  if (!(arriving > 0)) return result;  // it has all decayed, or goes elsewhere
  result.tail = 1 - result.arrived.at(end) / arriving;
  for (std::size_t i = 0; i < arrival_shares.size(); ++i) {
    const double time = result.arrived.time_of(arrival_shares[i] * arriving);
    // Past its last step, a finite-volume curve holds only what had arrived by then.
    if (is_sampled || time <= end) result.quantiles[i] = time;
  }
  return result;
}

}  // namespace kluft::transport

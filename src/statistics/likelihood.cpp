#include "statistics/likelihood.hpp"

#include "core/vec.hpp"

namespace kluft::statistics {

double MeasurementError::residual(double measured, double simulated) const {
  if (!std::isfinite(simulated)) return infinity;
  if (relative == 0) return (measured - simulated) / absolute;
  if (absolute == 0) return measured / simulated > 0 ? std::log(measured / simulated) / relative : infinity;
  const double scale = absolute / relative;
  return (std::asinh(measured / scale) - std::asinh(simulated / scale)) / relative;
}

double MeasurementError::shifted(double measured, double deviations) const {
  if (relative == 0) return measured + deviations * absolute;
  if (absolute == 0) return measured * std::exp(std::copysign(relative, measured) * deviations);
  const double scale = absolute / relative;
  return scale * std::sinh(std::asinh(measured / scale) + deviations * relative);
}

double MeasurementError::log_likelihood(std::span<const double> times, std::span<const double> residuals) const {
  double squares = 0;
  double mean = 0;  // of the correlated part, given the residuals so far
  double variance = correlated_share;
  for (std::size_t i = 0; i < residuals.size(); ++i) {
    if (!std::isfinite(residuals[i])) return -infinity;
    if (i > 0) {
      const double memory = correlation_time > 0 ? std::exp((times[i - 1] - times[i]) / correlation_time) : 0;
      mean *= memory;
      variance = correlated_share + square(memory) * (variance - correlated_share);
    }
    const double surprise = residuals[i] - mean;
    const double expected = variance + 1 - correlated_share;
    squares += square(surprise) / expected;
    mean += surprise * variance / expected;
    variance -= square(variance) / expected;
  }
  return -squares / 2;
}

}  // namespace kluft::statistics

#pragma once

#include <span>

namespace kluft::statistics {

/// How a measurement may differ from the model. At least one of the two errors is positive.
struct MeasurementError {
  double absolute = 0;          ///< a standard deviation, in the value's unit
  double relative = 0;          ///< the standard deviation of the logarithm
  double correlation_time = 0;  ///< s, over which the correlated part of a curve's errors fades by the factor e
  double correlated_share = 0;  ///< of the variance, below 1; the rest is independent from point to point

  /// The difference in standard deviations. With both errors it is taken in asinh(value × relative ÷ absolute), which
  /// is linear in small values and logarithmic in large ones. Infinite if the simulated value is NaN or cannot be.
  double residual(double measured, double simulated) const;
  /// The value that lies so many standard deviations above the measured one.
  double shifted(double measured, double deviations) const;

  /// Of residuals at times that do not decrease, up to a constant. The correlated part is an Ornstein-Uhlenbeck
  /// process, which Kalman's filter integrates out in linear time.
  double log_likelihood(std::span<const double> times, std::span<const double> residuals) const;
};

}  // namespace kluft::statistics

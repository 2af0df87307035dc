#pragma once

#include "transport/breakthrough.hpp"

namespace kluft::transport {

inline constexpr double rounding_slack = 1e-6;

/// The errors of `result`, taken as `factor` times its difference from `other`, a solve at another resolution, plus
/// what its scheme knows of itself. Two curves count as equal where they differ by no more than `slack` of the time,
/// which matters at a jump alone. Times after `end` are left out.
Errors estimate_errors(const Breakthrough& result, const Breakthrough& other, double factor, double end,
                       double slack = rounding_slack);

/// Raises the errors of a sample to what a relative error of `shift` in the discharge does to its times. The noise of
/// two samples can hide that from their difference.
void allow_for_shift(Breakthrough& result, double shift, double end);

}  // namespace kluft::transport

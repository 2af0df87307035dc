#pragma once

#include <optional>
#include <span>
#include <vector>

#include "statistics/estimate.hpp"

namespace kluft::statistics {

/// Shares of an output's variance, which add up to 1.
struct VarianceShares {
  std::vector<Estimate> first_order;  ///< by input: what knowing it alone would remove (Sobol 1993)
  Estimate interactions;              ///< what the inputs explain only together
  Estimate noise;                     ///< what would remain if all of them were known
};

/// From any sample of independent inputs, one column each. It fits a sparse expansion in functions that are
/// orthonormal on each input's own values (Blatman and Sudret 2011; Oladyshkin and Nowak 2012), whose squared
/// coefficients are the variances. Without `has_noise`, what the fit misses counts as interactions. Rows whose output
/// is not finite are left out. Empty if the output is constant, or there are fewer than `fewest_rows_for_shares`.
std::optional<VarianceShares> variance_shares(const std::vector<std::vector<double>>& inputs,
                                              std::span<const double> output, bool has_noise);

constexpr std::size_t fewest_rows_for_shares(std::size_t inputs) { return 16 + 4 * inputs; }

}  // namespace kluft::statistics

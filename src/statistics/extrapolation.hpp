#pragma once

#include <span>
#include <vector>

#include "core/vec.hpp"

namespace kluft::statistics {

/// The limit of a sequence of solutions, from its last three (Richardson; Roache 1994).
struct Extrapolation {
  double order = not_a_number;  ///< observed; NaN if the differences change sign, grow or vanish
  std::vector<double> limit;
  /// Of the finest solution, in its units: the grid convergence index, with a safety factor of 1.25 if asymptotic and
  /// of 3 otherwise. It covers the limit's error too, with room to spare.
  double error = not_a_number;
  /// The differences shrink steadily at an order between ½ and 3, and with four levels at about the same order as
  /// before.
  bool asymptotic = false;
  double size = not_a_number;  ///< of the finest level

  /// The size at which the error would be `wanted`.
  double size_for(double wanted) const;
};

/// `solutions` are at decreasing `sizes`, three or more. Each is a number or a curve, whose differences are measured by
/// the sum of their magnitudes times `weights`.
Extrapolation extrapolate(std::span<const double> sizes, const std::vector<std::vector<double>>& solutions,
                          std::span<const double> weights);

/// That measure.
double weighted_distance(std::span<const double> a, std::span<const double> b, std::span<const double> weights);

/// With these weights, the distance between two curves is the share of `curve`'s mass that they place differently.
std::vector<double> curve_weights(const std::vector<double>& times, const std::vector<double>& curve);

}  // namespace kluft::statistics

#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "statistics/sample.hpp"

// Randomized quasi-Monte Carlo (Owen 1995). The realizations take turns among several independent scramblings of
// Sobol's sequence. Each scrambling fills the unit cube evenly however far it is taken, and their disagreement gives
// the standard error.
namespace kluft::statistics {

inline constexpr std::size_t scramblings = 16;
/// No coordinate is nearer than this to 0 or 1, which is 6.3 standard deviations of a normal law.
inline constexpr double outermost_coordinate = 0x1p-33;

/// A point in the unit cube, uniform for each realization alone.
std::vector<double> sobol_point(std::uint64_t seed, std::uint64_t realization, std::size_t dimensions);

/// The mean of a value over realizations that were drawn so. Values that are not finite are left out.
class ScrambledMean {
 public:
  void add(std::uint64_t realization, double value) { by_scrambling_[realization % scramblings].add(value); }
  /// From the scramblings' own means. Up to one value for each, it is the usual s / √n.
  double standard_error() const;

 private:
  std::array<Moments, scramblings> by_scrambling_;
};

}  // namespace kluft::statistics

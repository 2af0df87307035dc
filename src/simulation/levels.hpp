#pragma once

#include "simulation/simulate.hpp"
#include "statistics/extrapolation.hpp"

namespace kluft::simulation {

/// The same realizations on ever finer meshes, and on the coarsest with ever shorter time steps.
struct Convergence {
  std::vector<double> listed_sizes;  ///< m; without them the section's own is halved again and again
  std::size_t levels = 3;
  std::size_t time_levels = 3;
  double tolerance = 0.01;           ///< relative, for the recommended size
  std::vector<std::string> metrics;  ///< that it must hold for

  /// Nested meshes start from one that is adapted to this many times mesh.tolerance.
  double looser = 1;

  std::vector<double> sizes(const model::Section& section) const;
  /// What the time step is divided by on each of its levels.
  std::vector<double> refinements() const;
  /// The meshes, then the time steps after the first.
  std::vector<Resolution> resolutions(const model::Section& section) const;
  /// The size at which a metric would meet the tolerance; infinite if its levels say nothing against any.
  double size_needed(const statistics::Extrapolation& fit, bool is_curve) const;
};

/// Multilevel Monte Carlo over nested meshes, of which the model's is the finest. Every realization is solved on the
/// coarsest, and every so many on the finer ones too, so a study can be extended and resumed like any other.
struct Multilevel {
  std::vector<std::uint64_t> every;  ///< by level: the realizations that it divides are solved there

  std::size_t levels() const { return every.size(); }
  /// Coarsest first.
  std::vector<Resolution> resolutions(const model::Section& section, std::uint64_t realization) const;
};

}  // namespace kluft::simulation

#pragma once

#include <map>

#include "analysis/learning.hpp"
#include "anneal/geostatistical.hpp"

namespace kluft::study {

/// A map cut into windows, each of which is forecast from the rest of the map alone.
class WindowForecasts {
 public:
  /// Throws InputError if the rest of the map has too few traces for some window.
  WindowForecasts(const std::vector<network::Trace>& traces, const Region& region, const std::vector<Box2>& windows,
                  double snap);

  /// The sets and the pattern for a window, which stands for unmapped rock. It is learnt when first asked for.
  const anneal::GeostatisticalProblem& problem(std::size_t window) const;

 private:
  std::vector<analysis::MappedArea> windows_;
  std::vector<analysis::MappedArea> sliding_;  ///< of the same size, between and beside the windows
  double snap_;
  mutable std::map<std::size_t, anneal::GeostatisticalProblem> problems_;
};

}  // namespace kluft::study

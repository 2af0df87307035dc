#pragma once

#include "anneal/seismic/fit.hpp"

namespace kluft::anneal::seismic {

/// How well fractures explain a catalogue.
struct Score {
  struct Part {
    double associated_fraction = 0;
    double distance_median = 0;  ///< m
    double distance_p95 = 0;     ///< m
  };

  double area = 0;  ///< m²
  /// Events that were set aside count as not associated. Distances are those of the associated ones.
  Part seen;
  /// Distances are those of all held-out events.
  std::optional<Part> held_out;
};

Score score(const Interpretation& model, const std::vector<Role>& roles);

}  // namespace kluft::anneal::seismic

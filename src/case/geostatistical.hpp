#pragma once

#include "anneal/geostatistical.hpp"
#include "case/file.hpp"

namespace kluft::cases {

struct GeostatisticalCase {
  anneal::GeostatisticalSettings settings;  ///< without moves, sizes are fitted and nothing is annealed

  bool fit_sizes = false;
};

/// Reads [anneal]. Its walls are among `sections`, and its weights are scaled to a sum of 1 over the terms in use.
GeostatisticalCase read_geostatistical(const CaseTable& root, const network::NetworkSettings& network,
                                       const std::vector<network::Section>& sections);

/// Reads [anneal.schedule], whose defaults depend on the terms in use.
anneal::Schedule read_geostatistical_schedule(const CaseTable& root, const anneal::GeostatisticalProblem& problem);

}  // namespace kluft::cases

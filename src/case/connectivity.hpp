#pragma once

#include "analysis/connectivity_index.hpp"
#include "case/file.hpp"

namespace kluft::cases {

struct ConnectivitySettings {
  analysis::Rock rock;
  std::optional<network::Section> section;  ///< whose traces are studied; none for a 3D network as a whole
  double snap = 0;                          ///< m
  double support = 0;                       ///< m
  double guard = 0;                         ///< m
  std::vector<double> lags;                 ///< m
  std::vector<double> azimuths;             ///< degrees
  std::vector<double> plunges;              ///< degrees, one for each azimuth
  std::optional<Vec3> source;
  analysis::SideMask sides = 0;
  std::vector<std::string> side_names;

  int dimension() const { return section ? 2 : 3; }
};

/// [connectivity] for networks in this box, with these sections. `default_lags` replace the usual default.
ConnectivitySettings read_connectivity(const CaseTable& root, int dimension, const Box3& box,
                                       const std::vector<network::Section>& sections,
                                       const std::vector<double>& default_lags = {});

struct Sweep {
  std::string key;
  std::vector<double> values;  ///< ascending; none without a sweep
  double probability = 0.5;    ///< of percolation at the threshold
};

/// [connectivity.sweep].
Sweep read_sweep(const CaseTable& root);

}  // namespace kluft::cases

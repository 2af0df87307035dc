#pragma once

#include "analysis/learning.hpp"

namespace kluft::cases {

/// Rock behind a vertical wall, with the sets that leave the mapped traces on it.
struct LearntBlock {
  struct Set {
    Vec3 pole;
    double p32 = 0;  ///< 1/m
    double mu = 0;   ///< of the logarithm of the discs' diameters
    double sigma = 0;
    double max = 0;  ///< m, the largest diameter
  };
  Box3 box;
  network::Section wall;
  std::vector<Set> sets;
};

/// All that was learnt from maps.
struct LearntCase {
  Region region;  ///< of the first map
  analysis::LearntSets learnt;
  std::vector<std::vector<analysis::LengthFit>> fits;  ///< by set; the first is the one to use
  analysis::PatternTargets pattern;
  std::optional<LearntBlock> block;  ///< for a 3D case
  std::string map;                   ///< for `anneal.map`; empty if no one file gives the first map as it was read
};

/// The tables [network], [domain] or [[sections]], and [anneal], to which the user appends rock and boundaries.
std::string format_case(const LearntCase& learnt);

}  // namespace kluft::cases

#pragma once

#include <optional>

namespace kluft {

/// A symmetric tensor, m². Zero makes the matrix impermeable.
struct Permeability {
  Permeability(double isotropic = 0) : xx(isotropic), yy(isotropic) {}
  Permeability(double along_x, double cross_term, double along_y) : xx(along_x), xy(cross_term), yy(along_y) {}

  double xx = 0;
  double xy = 0;
  double yy = 0;
};

/// The rock between the fractures.
struct Matrix {
  Permeability permeability;
  double porosity = 0;                   ///< transport through a permeable matrix needs one above zero
  double diffusion = 0;                  ///< m²/s in the pore water, tortuosity included
  double longitudinal_dispersivity = 0;  ///< m
  double transverse_dispersivity = 0;    ///< m
  double retardation = 1;                ///< give either this or the next two
  double distribution_coefficient = 0;   ///< m³/kg
  double bulk_density = 0;               ///< kg/m³
};

/// What a fracture has unless it says otherwise.
struct Fractures {
  std::optional<double> aperture;             ///< m
  std::optional<double> permeability;         ///< m², along it; by default the cubic law's
  std::optional<double> normal_permeability;  ///< m², across it; by default that along it
  double porosity = 1;
  double diffusion = 0;                 ///< m²/s
  double dispersivity = 0;              ///< m
  double retardation = 1;               ///< give either this or the next
  double distribution_coefficient = 0;  ///< m: sorbed per area of wall, over concentration
};

}  // namespace kluft

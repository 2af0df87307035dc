#pragma once

#include <vector>

#include "core/vec.hpp"

namespace kluft::transport {

struct Matrix {
  double porosity = 0;
  double retardation = 1;
  double diffusion = 0;     ///< m²/s in the pore water, tortuosity included
  double longitudinal = 0;  ///< dispersivity, m
  double transverse = 0;    ///< dispersivity, m

  /// Solute held by a cubic metre of rock at unit concentration.
  double capacity() const { return porosity * retardation; }
  bool disperses() const { return porosity * diffusion > 0 || longitudinal > 0 || transverse > 0; }

  /// Porosity times the dispersion tensor (Bear 1972), m²/s, at a Darcy velocity.
  Tensor2 dispersion(Vec2 velocity) const {
    const double speed = norm(velocity);
    const double isotropic = porosity * diffusion + transverse * speed;
    const double along = speed > 0 ? (longitudinal - transverse) / speed : 0;
    return {isotropic + along * square(velocity.x), along * velocity.x * velocity.y,
            isotropic + along * square(velocity.y)};
  }
};

struct Fracture {
  double water = 0;  ///< aperture times porosity, m
  double retardation = 1;
  double diffusion = 0;     ///< m²/s
  double dispersivity = 0;  ///< m

  double capacity() const { return water * retardation; }
  /// m³/s: what multiplies the gradient along it, at a flow in m²/s.
  double dispersion(double flow) const { return water * diffusion + dispersivity * std::abs(flow); }
};

struct Medium {
  std::vector<Matrix> matrix;       ///< by the mesh's zone
  std::vector<Fracture> fractures;  ///< by trace

  bool disperses() const {
    return std::any_of(matrix.begin(), matrix.end(), [](const Matrix& zone) { return zone.disperses(); }) ||
           std::any_of(fractures.begin(), fractures.end(), [](const Fracture& f) { return f.dispersion(1) > 0; });
  }
};

}  // namespace kluft::transport

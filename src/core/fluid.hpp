#pragma once

namespace kluft {

inline constexpr double gravity = 9.81;  ///< m/s²

/// Converts the field's quantities to those that are solved for. By default it is water.
struct Fluid {
  double viscosity = 1e-3;  ///< Pa s
  double density = 1000;    ///< kg/m³

  /// Pa of a head in m. Pressure is the excess over hydrostatic, so the elevation does not enter.
  double pressure(double head) const { return density * gravity * head; }
  double head(double pressure) const { return pressure / (density * gravity); }
  /// m² of a hydraulic conductivity in m/s; likewise aperture × permeability, m³, of a transmissivity in m²/s.
  double permeability(double conductivity) const { return viscosity / (density * gravity) * conductivity; }
};

}  // namespace kluft

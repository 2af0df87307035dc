#pragma once

#include <cmath>

namespace kluft::network {

/// m: of the parallel plates whose aperture × permeability is `transmissivity`, in m³ (Snow 1965).
inline double hydraulic_aperture(double transmissivity) { return std::cbrt(12 * transmissivity); }

}  // namespace kluft::network

#pragma once

#include "flow/conductances.hpp"
#include "kluft/rock.hpp"
#include "network/network.hpp"
#include "transport/medium.hpp"

namespace kluft::model {

/// m², of parallel plates this far apart (Snow 1965).
constexpr double cubic_law(double aperture) { return square(aperture) / 12; }

/// With linear sorption on the grains.
double retardation(const Matrix& matrix);

inline Tensor2 tensor(const Permeability& k) { return {k.xx, k.xy, k.yy}; }

struct FractureDefaults : Fractures {
  std::optional<double> transmissivity;  ///< m³: aperture × permeability, in place of `permeability`

  /// m², unless the cubic law is to give it.
  std::optional<double> permeability_at(double own_aperture) const {
    return transmissivity ? *transmissivity / own_aperture : permeability;
  }
};

/// A fracture as water and solute see it.
struct FractureLaws {
  flow::Fracture conduit;
  transport::Fracture carrier;
};

/// A fracture's own properties, completed from the defaults and the cubic law, with sorption on both walls. Throws
/// InputError without an aperture.
FractureLaws resolve(const network::Properties& own, std::int64_t id, const FractureDefaults& defaults);

/// Throws InputError unless every fracture can be resolved.
void check_apertures(const network::Network& network, const FractureDefaults& defaults);

struct Media {
  flow::Medium rock;
  transport::Medium pores;
};

/// `matrix` is by the mesh's zone.
Media media_of(std::span<const Matrix> matrix, std::span<const network::Trace> traces, const FractureDefaults& defaults,
               double viscosity);

}  // namespace kluft::model

#include "model/rock.hpp"

#include <fmt/format.h>

#include "kluft/core/errors.hpp"

namespace kluft::model {

double retardation(const Matrix& matrix) {
  const double sorbed = matrix.distribution_coefficient * matrix.bulk_density;
  return matrix.retardation + (matrix.porosity > 0 ? sorbed / matrix.porosity : 0);
}

FractureLaws resolve(const network::Properties& own, std::int64_t id, const FractureDefaults& defaults) {
  const double aperture = own.aperture.value_or(defaults.aperture.value_or(not_a_number));
  if (std::isnan(aperture)) throw InputError(fmt::format("is needed, since fracture {} has none of its own", id));
  const double along = own.permeability.value_or(defaults.permeability_at(aperture).value_or(cubic_law(aperture)));
  if (!(aperture > 0 && along > 0)) {
    throw InputError(fmt::format("fracture {} has an aperture or permeability of zero", id));
  }
  const double across = own.normal_permeability.value_or(defaults.normal_permeability.value_or(along));
  const double water = aperture * own.porosity.value_or(defaults.porosity);
  const double retarded = defaults.retardation + 2 * defaults.distribution_coefficient / water;
  return {{aperture, along, across}, {water, retarded, defaults.diffusion, defaults.dispersivity}};
}

void check_apertures(const network::Network& network, const FractureDefaults& defaults) {
  for (const network::Trace& trace : network.traces) resolve(trace.properties, trace.id, defaults);
  for (const network::Fracture& fracture : network.fractures) resolve(fracture.properties, fracture.id, defaults);
}

Media media_of(std::span<const Matrix> matrix, std::span<const network::Trace> traces, const FractureDefaults& defaults,
               double viscosity) {
  Media media{.rock = {.viscosity = viscosity}};
  for (const Matrix& zone : matrix) {
    media.rock.permeability.push_back(tensor(zone.permeability));
    media.pores.matrix.push_back({zone.porosity, retardation(zone), zone.diffusion, zone.longitudinal_dispersivity,
                                  zone.transverse_dispersivity});
  }
  for (const network::Trace& trace : traces) {
    const auto [conduit, carrier] = resolve(trace.properties, trace.id, defaults);
    media.rock.fractures.push_back(conduit);
    media.pores.fractures.push_back(carrier);
  }
  return media;
}

}  // namespace kluft::model

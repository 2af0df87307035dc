#include "case/rock.hpp"

#include "case/fluid.hpp"
#include "case/located.hpp"
#include "network/cubic_law.hpp"

namespace kluft::cases {
namespace {

constexpr Range at_least_one{1, infinity};

Permeability read_tensor(const CaseTable& table, std::string_view key) {
  if (!table.is_array(key)) return table.number(key, non_negative);
  Tensor2 tensor;
  if (table.is_array_of_arrays(key)) {
    const auto rows = table.rows(key, 2);
    if (rows.size() != 2 || rows[0][1] != rows[1][0]) table.fail(key, "must be [[xx, xy], [xy, yy]]");
    tensor = {rows[0][0], rows[0][1], rows[1][1]};
  } else {
    const std::vector<double> diagonal = table.numbers(key, 2);
    tensor = {diagonal[0], 0, diagonal[1]};
  }
  if (!(tensor.xx > 0 && tensor.determinant() > 0)) table.fail(key, "must be positive in every direction");
  return {tensor.xx, tensor.xy, tensor.yy};
}

Permeability read_permeability(const CaseTable& table, const Fluid& fluid, const Matrix* inherited) {
  const std::string_view key = at_most_one(table, {"permeability", "hydraulic_conductivity"});
  if (key.empty() && inherited != nullptr) return inherited->permeability;
  if (key.empty()) table.fail("permeability", "this key is required, or hydraulic_conductivity in its place");
  const Permeability given = read_tensor(table, key);
  if (key == "permeability") return given;
  return {fluid.permeability(given.xx), fluid.permeability(given.xy), fluid.permeability(given.yy)};
}

/// A zone inherits the grains' sorption as it was given, so the same grains retard more where there is less water.
void read_sorption(const CaseTable& table, const Matrix* inherited, Matrix& matrix) {
  const std::string_view given = at_most_one(table, {"retardation", "distribution_coefficient"});
  const bool inherits_grains = inherited != nullptr && inherited->bulk_density > 0 && given != "retardation";
  // Studies of edition 1 began with the matrix's retardation in their zones, and must go on with it.
  const bool keeps_retardation = table.edition() == 1 && given.empty();
  if (inherits_grains && !keeps_retardation) {
    matrix.distribution_coefficient =
        table.number_or("distribution_coefficient", inherited->distribution_coefficient, non_negative);
    matrix.bulk_density = table.number_or("bulk_density", inherited->bulk_density, positive);
  } else if (given == "distribution_coefficient") {
    matrix.retardation = 1;
    matrix.distribution_coefficient = table.number("distribution_coefficient", non_negative);
    matrix.bulk_density = table.number("bulk_density", positive);
  } else {
    const double usual = inherited != nullptr ? model::retardation(*inherited) : 1;
    matrix.retardation = table.number_or("retardation", usual, at_least_one);
    matrix.distribution_coefficient = 0;
  }
}

}  // namespace

Matrix read_matrix(const CaseTable& table, const Fluid& fluid, bool needs_porosity, const Matrix* inherited) {
  Matrix matrix = inherited != nullptr ? *inherited : Matrix{.porosity = not_a_number};
  matrix.permeability = read_permeability(table, fluid, inherited);
  const bool permeable = matrix.permeability.xx > 0;

  matrix.porosity = table.maybe_number("porosity", permeable ? positive_fraction : fraction).value_or(matrix.porosity);
  matrix.diffusion = table.number_or("diffusion", matrix.diffusion, non_negative);
  if (needs_porosity && !(matrix.porosity > 0) &&
      (permeable || (matrix.diffusion > 0 && std::isnan(matrix.porosity)))) {
    table.fail("porosity", "is needed for transport; give it, or set transport.scheme = \"none\"");
  }
  if (!permeable && std::isnan(matrix.porosity)) matrix.porosity = 0;
  const CaseTable dispersivity = table.table("dispersivity");
  matrix.longitudinal_dispersivity =
      dispersivity.number_or("longitudinal", matrix.longitudinal_dispersivity, non_negative);
  matrix.transverse_dispersivity = dispersivity.number_or("transverse", matrix.transverse_dispersivity, non_negative);
  read_sorption(table, inherited, matrix);
  return matrix;
}

model::FractureDefaults read_fractures(const CaseTable& table, const Fluid& fluid) {
  model::FractureDefaults defaults;
  defaults.aperture = table.maybe_number("aperture", positive);
  if (at_most_one(table, {"permeability", "hydraulic_conductivity", "transmissivity"}) == "transmissivity") {
    const double transmissivity = fluid.permeability(table.number("transmissivity", positive));
    defaults.transmissivity = transmissivity;
    if (!defaults.aperture) defaults.aperture = network::hydraulic_aperture(transmissivity);
  }
  defaults.permeability = maybe_permeability(table, fluid);
  defaults.normal_permeability = maybe_permeability(table, fluid, "normal_");
  defaults.porosity = table.number_or("porosity", 1, positive_fraction);
  defaults.diffusion = table.number_or("diffusion", 0, non_negative);
  defaults.dispersivity = table.number_or("dispersivity", 0, non_negative);
  if (at_most_one(table, {"retardation", "distribution_coefficient"}) == "distribution_coefficient") {
    defaults.distribution_coefficient = table.number("distribution_coefficient", non_negative);
  } else {
    defaults.retardation = table.number_or("retardation", 1, at_least_one);
  }
  return defaults;
}

}  // namespace kluft::cases

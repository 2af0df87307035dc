#include "case/fluid.hpp"

#include "case/located.hpp"

namespace kluft::cases {

Fluid read_fluid(const CaseTable& root) {
  const CaseTable table = root.table("fluid");
  Fluid fluid;
  fluid.viscosity = table.number_or("viscosity", fluid.viscosity, positive);
  // A study of edition 1 noted no density, and must find its case unchanged when it resumes.
  if (root.edition() > 1 || table.has("density")) fluid.density = table.number_or("density", fluid.density, positive);
  return fluid;
}

std::optional<double> maybe_permeability(const CaseTable& table, const Fluid& fluid, const std::string& prefix,
                                         Range range) {
  const std::string permeability = prefix + "permeability";
  const std::string conductivity = prefix + "hydraulic_conductivity";
  if (at_most_one(table, {permeability, conductivity}) != conductivity) return table.maybe_number(permeability, range);
  return fluid.permeability(table.number(conductivity, range));
}

}  // namespace kluft::cases

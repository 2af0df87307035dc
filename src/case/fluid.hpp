#pragma once

#include "case/file.hpp"
#include "core/fluid.hpp"

namespace kluft::cases {

Fluid read_fluid(const CaseTable& root);

/// m², from the table's `PREFIXpermeability` or `PREFIXhydraulic_conductivity`, if it has one.
std::optional<double> maybe_permeability(const CaseTable& table, const Fluid& fluid, const std::string& prefix = {},
                                         Range range = positive);

}  // namespace kluft::cases

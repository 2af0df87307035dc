#pragma once

#include "case/file.hpp"
#include "core/fluid.hpp"
#include "network/generator.hpp"

namespace kluft::cases {

/// One table of [[network.sets]].
network::FractureSet read_fracture_set(const CaseTable& table, std::string_view default_name, int dimension,
                                       const Box3& box, const Fluid& fluid);
/// Whether the set has a conductivity or transmissivity.
bool depends_on_fluid(const CaseTable& set);

/// Reads each set's `generation` and `ends_on`, which may name any of the sets.
void read_ages(const std::vector<CaseTable>& tables, network::NetworkSettings& settings);

}  // namespace kluft::cases

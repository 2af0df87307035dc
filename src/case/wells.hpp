#pragma once

#include "case/file.hpp"
#include "model/wells.hpp"

namespace kluft::cases {

/// All of a well but its place.
model::Well read_well_drive(const CaseTable& table, std::size_t number, const Fluid& fluid);

/// Adds a section's wells and observation points, and places its source.
void read_places(const CaseTable& root, const model::Model& model, std::span<const network::Section> all,
                 model::Section& section);

}  // namespace kluft::cases

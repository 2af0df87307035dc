#pragma once

#include "case/file.hpp"
#include "model/model.hpp"

namespace kluft::cases {

/// Adds a section's wells and observation points, and places its source.
void read_places(const CaseTable& root, const model::Model& model, std::span<const network::Section> all,
                 model::Section& section);

}  // namespace kluft::cases

#pragma once

#include "case/file.hpp"
#include "network/fracture_set.hpp"

namespace kluft::cases {

/// One table of [[network.sets]].
network::FractureSet read_fracture_set(const CaseTable& table, std::string_view default_name, int dimension,
                                       const Box3& box);

}  // namespace kluft::cases

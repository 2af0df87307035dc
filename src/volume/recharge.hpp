#pragma once

#include "volume/block.hpp"
#include "volume/mesh.hpp"

namespace kluft::volume {

/// m²/s, by fracture: what each metre of its mouth in the top takes of the recharge. Each drop runs to the nearest
/// fracture that has a way to a pressure. All are zero if there is none.
std::vector<double> run_off(const Mesh& mesh, const Block& block);

}  // namespace kluft::volume

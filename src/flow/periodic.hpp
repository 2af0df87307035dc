#pragma once

#include "flow/boundary.hpp"
#include "flow/conductances.hpp"

namespace kluft::flow {

/// m², of an upright rectangle of rock that repeats in both directions (Durlofsky 1991). Neither the mesh nor the
/// network need be periodic; docs/methods/flow.md says how they are joined.
Tensor2 periodic_permeability(mesh::Mesh mesh, const Medium& medium, const Boundary& boundary,
                              linalg::Ranks ranks = {});

}  // namespace kluft::flow

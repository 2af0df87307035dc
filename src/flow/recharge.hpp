#pragma once

#include "flow/field.hpp"

namespace kluft::flow {

/// The recharge that falls on impermeable ground. Each drop runs along the outline to the nearest fracture that opens
/// in such ground under the same condition, and has a way to a prescribed pressure in `graph`.
std::vector<Inflow> run_off(const mesh::Mesh& mesh, const Conductances& conductances, const Boundary& boundary,
                            const mesh::Volumes& volumes, const Graph& graph);

/// The conditions whose recharge did not all get into the rock.
std::vector<int> lost_recharge(const mesh::Mesh& mesh, const Boundary& boundary, const Field& field);

}  // namespace kluft::flow

#pragma once

#include <functional>

#include "model/model.hpp"

namespace kluft::simulation {

/// The times of a section's curves. What the model leaves open comes from the first of up to `networks` that water
/// passes, with margins that cover other realizations; `traces_of` makes each in turn.
std::vector<double> choose_times(const model::Model& model, const model::Section& section, int networks,
                                 const std::function<std::vector<network::Trace>(int)>& traces_of,
                                 std::vector<std::string>& mesher_restarts);

}  // namespace kluft::simulation

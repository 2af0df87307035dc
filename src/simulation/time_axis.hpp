#pragma once

#include <functional>

#include "model/model.hpp"
#include "transport/breakthrough.hpp"

namespace kluft::simulation {

/// From before a section's first arrivals to after its last, in the first of up to `networks` that water passes, with
/// margins that cover other realizations; `traces_of` makes each in turn, or for the volume `network_of`. Empty if all
/// are dry.
std::optional<transport::TimeScales> find_time_span(const model::Model& model, const model::Section& section,
                                                    int networks,
                                                    const std::function<std::vector<network::Trace>(int)>& traces_of,
                                                    std::vector<std::string>& mesher_restarts,
                                                    const std::function<network::Network(int)>& network_of = {});

/// The times of a section's curves. What the model leaves open comes from the span.
std::vector<double> times_over(const model::Model& model, std::optional<transport::TimeScales> span);

/// Both of those, unless the model leaves nothing open.
std::vector<double> choose_times(const model::Model& model, const model::Section& section, int networks,
                                 const std::function<std::vector<network::Trace>(int)>& traces_of,
                                 std::vector<std::string>& mesher_restarts);

}  // namespace kluft::simulation

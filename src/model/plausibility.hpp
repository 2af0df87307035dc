#pragma once

#include "model/model.hpp"

namespace kluft::model {

/// A warning for each value that can be computed with, but that no rock or water has; most come of a wrong unit or
/// exponent. `network` is a sample of those that the model will meet.
std::vector<std::string> implausible_values(const Model& model, const network::Network& network);

}  // namespace kluft::model

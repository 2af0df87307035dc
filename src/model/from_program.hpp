#pragma once

#include "kluft/model.hpp"
#include "model/model.hpp"

namespace kluft::model {

// What a program hands to the library, checked as a case is. An InputError names the member at fault.

/// With the one section "main".
Model from_program(const kluft::Model& given);
std::vector<network::Trace> from_program(const kluft::Network& given, const FractureDefaults& defaults);

}  // namespace kluft::model

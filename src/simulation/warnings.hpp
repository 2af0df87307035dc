#pragma once

#include "simulation/simulate.hpp"

namespace kluft::simulation {

/// What is doubtful about a result. The words are the same in every realization, so that a study can count them.
std::vector<std::string> warnings_on(const Result& result, const Stages& stages, const Resolution& resolution);

}  // namespace kluft::simulation

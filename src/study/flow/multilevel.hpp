#pragma once

#include "simulation/levels.hpp"
#include "study/flow/simulation.hpp"

namespace kluft::study {

/// The coarsest solve whole, and the results of every level under levels/.
Record collect(const simulation::Multilevel& plan, const std::vector<Record>& solves);
/// Replaces the section's means and standard errors, which are those of the coarsest level, by the estimates.
void conclude(const simulation::Multilevel& plan, const model::Section& section, const Results& results,
              Summary& summary);

}  // namespace kluft::study

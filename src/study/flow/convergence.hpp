#pragma once

#include "simulation/levels.hpp"
#include "study/flow/simulation.hpp"

namespace kluft::study {

/// The scales `level` and `time_steps/refinement`, relative to the section's group.
Record scales(const simulation::Convergence& plan, const model::Section& section);
/// One realization's solves at the plan's resolutions, as arrays by level.
Record collect(const simulation::Convergence& plan, const std::vector<Record>& solves);
/// Extrapolates the ensemble's means.
void conclude(const simulation::Convergence& plan, const model::Section& section, const Results& results,
              Summary& summary);

}  // namespace kluft::study

#pragma once

#include "case/file.hpp"
#include "simulation/levels.hpp"

namespace kluft::cases {

/// [converge], which may be missing.
simulation::Convergence read_convergence(const CaseTable& root, const model::Model& model);
/// Empty without [multilevel].
std::optional<simulation::Multilevel> read_multilevel(const CaseTable& root, const model::Model& model);

}  // namespace kluft::cases

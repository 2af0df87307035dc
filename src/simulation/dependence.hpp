#pragma once

#include "simulation/metrics.hpp"

// These take the path of a dataset within a section's group: "t50", or "outlets/pump/t50".
namespace kluft::simulation {

/// What refining changes about it; nothing if it is no metric or curve of the section or an outlet.
Metric::Depends dependence_of(std::string_view path);
/// Whether it tends to a limit that is worth extrapolating to.
bool converges(std::string_view path);

}  // namespace kluft::simulation

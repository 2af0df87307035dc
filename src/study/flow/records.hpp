#pragma once

#include "simulation/simulate.hpp"
#include "study/summary.hpp"

namespace kluft::study {

// How a section is stored, relative to its group.

/// What all realizations share: the plane, the outline, the mesh settings, and the scales of probes and directions.
Record to_record(const model::Section& section, const model::Model& model);

/// The metrics, the curve, the probes and the snapshots. The stages' seconds are under timings/.
Record to_record(const simulation::Result& result, const model::Section& section);

/// The mesh in the section's coordinates, with its pressures and flows.
Record to_record(const flow::Solution& flow, const flow::Medium& rock, std::span<const network::Trace> traces);

/// Under outlets/NAME/.
Record to_record(std::span<const simulation::Outlet> outlets, bool is_volume = false);

}  // namespace kluft::study

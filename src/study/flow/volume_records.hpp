#pragma once

#include "simulation/simulate.hpp"
#include "study/summary.hpp"

namespace kluft::study {

/// What all realizations share: the box, the wells and points, and the times of the snapshots.
Record to_record(const model::Volume& solid, double mesh_size, const model::Model& model);

/// The volume's mesh in the rock's coordinates, with its pressures, flows and snapshots.
Record to_record(const simulation::VolumeResult& result);

}  // namespace kluft::study

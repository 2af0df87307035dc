#pragma once

#include "flow/field.hpp"
#include "mesh/spots.hpp"

namespace kluft::flow {

struct WellState {
  double pressure = not_a_number;  ///< Pa
  bool meets_flowing_fracture = false;
};

/// By the boundary's wells.
std::vector<WellState> well_states(const mesh::Mesh& mesh, const Boundary& boundary, const Field& field);

/// The same for a bore that is no part of the mesh. Its pressure is the mean over its fractures, weighted by their
/// transmissivities, or without any the mean over the matrix.
WellState observe(const mesh::Mesh& mesh, const Medium& medium, const Field& field, const mesh::Bore& bore);

/// Where water passes such a bore, with weights in proportion to its flow that sum to one. If none passes, its
/// fractures count alike, or without any its matrix.
std::vector<mesh::Spot> spots_by_flow(const mesh::Mesh& mesh, const Field& field, const mesh::Bore& bore);

/// How fine the mesh must be for radial flow through the matrix to come out within about a quarter of a per cent. The
/// error of the whole flow cannot tell that, since a weak well adds little to it.
std::vector<mesh::Focus> radial_foci(const mesh::Mesh& mesh, const Medium& medium, const Boundary& boundary);

}  // namespace kluft::flow

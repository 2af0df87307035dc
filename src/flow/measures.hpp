#pragma once

#include "flow/field.hpp"

namespace kluft::flow {

/// m²: that of a uniform block of the same area that dissipates as much at the same discharge, over the distance from
/// the middle of the inflow sides to that of the outflow sides. Between opposite sides of a rectangle this is
/// Q μ L / (H Δp). NaN unless the conditions drive water evenly across the rock: from one side to the opposite one, or
/// by one linear pressure all round.
double effective_permeability(const mesh::Mesh& mesh, const Medium& medium, const Boundary& boundary,
                              const Field& field);

/// What holds on the outline while the tensor is measured.
enum class TensorSides {
  linear,    ///< a linear pressure all round
  periodic,  ///< see periodic.hpp
  no_flow,   ///< two opposite sides at fixed pressures, and the others closed
};

/// The same outline, with a pressure that falls by `downhill` (Pa/m) along its outer ring. Holes are closed.
Boundary under_linear_pressure(const Boundary& boundary, Vec2 downhill);

/// Periodic sides need an upright rectangle, and no-flow sides an outline with four corners.
bool suits(const Boundary& boundary, TensorSides sides);

/// m²: symmetric, from two solves. Holes stay closed. The sides must suit the boundary.
Tensor2 permeability_tensor(const mesh::Mesh& mesh, const Medium& medium, const Boundary& boundary,
                            TensorSides sides = TensorSides::linear, linalg::Ranks ranks = {});

/// Whether the tensor from linear sides is over twice, along x or y, that from periodic or else no-flow sides.
bool is_overstated(const Tensor2& linear, const mesh::Mesh& mesh, const Medium& medium, const Boundary& boundary,
                   linalg::Ranks ranks = {});

/// Along a pressure gradient towards `azimuth`, in degrees clockwise from the y axis.
inline double directional_permeability(const Tensor2& tensor, double azimuth) {
  const Vec2 direction{std::sin(radians(azimuth)), std::cos(radians(azimuth))};
  return dot(direction, tensor * direction);
}

/// Pa at points in the section's coordinates; NaN further than `reach` outside, and in an impermeable matrix.
std::vector<double> sample_pressure(const mesh::Mesh& mesh, const Medium& medium, const Field& field,
                                    std::vector<Vec2> points, double reach);

}  // namespace kluft::flow

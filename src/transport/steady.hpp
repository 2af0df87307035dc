#pragma once

#include "transport/grid.hpp"

namespace kluft::transport {

/// The integrals of 1, t and t² over the outflow.
using Integrals = std::array<double, 3>;

/// Those that each of the grid's gauges sees of the solute `mass` (by cell) that lies there at time zero, tail
/// included, with no time steps: with storage V and steady upwind operator A, m₀ = A⁻¹ mass and mₖ = k A⁻¹ V mₖ₋₁.
std::vector<Integrals> gauged_integrals(const Grid& grid, std::vector<double> mass, double decay, linalg::Ranks ranks);

/// The highest concentration that the release leads to.
double highest_steady_concentration(const Grid& grid, linalg::Ranks ranks);

/// Where a second's release at time zero lies once a step injection has brought the cells to `concentration`: the
/// one is the time derivative of the other. An empty span stands for time zero.
std::vector<double> impulse_mass(const Grid& grid, std::span<const double> concentration = {});

}  // namespace kluft::transport

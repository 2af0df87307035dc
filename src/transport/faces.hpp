#pragma once

#include "transport/grid.hpp"

namespace kluft::transport {

/// The A of V dc/dt + A c = b, without decay: advection through faces whose values are linear in the cells', and
/// dispersion. Each row sums to the cell's inflow from outside, and each column to its outflow.
///
/// Along a fracture a face takes the third-order upwind value (van Leer's κ = ⅓), in the matrix nearly the mean of its
/// two cells, and through a wall the upwind one. docs/methods/transport.md has the formulas.
linalg::Matrix linear_operator(const Grid& grid);

/// The diagonal of V.
std::vector<double> storage_of(const Grid& grid);

}  // namespace kluft::transport

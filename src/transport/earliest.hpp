#pragma once

#include "transport/grid.hpp"

namespace kluft::transport {

// Cheap estimates of when solute first arrives, from a grid in downstream order that has no layers.

/// s, by advection alone.
double first_arrival(const Grid& grid);
/// s, at any outlet or observer, from a source that only diffusion may leave. It errs on the early side.
double first_local_arrival(const Grid& grid);
/// s, with the delay by the walls, of the solute that survives `decay` (1/s). At least the grid's first arrival.
double onset(const Grid& grid, double decay);

}  // namespace kluft::transport

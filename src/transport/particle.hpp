#pragma once

#include "core/random.hpp"
#include "transport/tracks.hpp"

namespace kluft::transport {

/// The random walk's step: `first` at first, and later `growth` times the time that it has run.
struct Pace {
  double first = 0;  ///< s
  double growth = 0;
};

/// Where a particle was at an age that was asked for.
struct Sighting {
  bool in_fracture = false;
  int index = 0;  ///< of the line or triangle
};

/// One particle's way from the inflow to the outflow.
///
/// Advection is exact, and mixes fully in fractures. Dispersion is a straight flight between advective steps, which
/// refracts or reflects wherever capacity or dispersion change, and is caught by a fracture that it meets. Each of
/// these moves leaves a uniform concentration uniform, at any step.
struct Journey {
  double share = 0;  ///< in (0, 1): where along the source it starts
  Random random;
  std::vector<double> ages;         ///< ascending, at which it is looked for
  std::vector<Sighting> sightings;  ///< at those that it does not leave before
  double time = not_a_number;       ///< s until it leaves; NaN if it gets stuck
  int exit = -1;                    ///< the opening by which it leaves
};

/// Fills in the journeys' sightings and times. Each depends on its own start and stream alone.
void follow(const mesh::Mesh& mesh, const Tracks& tracks, Pace pace, std::span<Journey> journeys);

}  // namespace kluft::transport

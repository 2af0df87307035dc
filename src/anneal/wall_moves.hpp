#pragma once

#include "analysis/trace_graph.hpp"
#include "anneal/wall_prior.hpp"

// Changes to one fracture that leave its set's laws invariant: each is a redraw from them, or a symmetric step that is
// kept with the ratio of their densities. False means that it was not kept, and the fracture is then of no use.
namespace kluft::anneal {

bool shift(network::Parameters& p, const network::FractureSet& set, int dimension, Random& random);
bool rotate(network::Parameters& p, const network::FractureSet& set, int dimension, Random& random);
/// Moves one end of the length or of the width.
bool resize(network::Parameters& p, const network::FractureSet& set, int dimension, Random& random);
/// The law of Parameters::aperture_draw, if the set has one.
inline const std::optional<Distribution>& opening_law(const network::FractureSet& set) {
  return set.transmissivity ? set.transmissivity : set.aperture;
}
/// Changes the aperture or the transmissivity.
bool widen(network::Parameters& p, const network::FractureSet& set, Random& random);
/// Moves, adds or removes a corner of a convex polygon of four to seven, and keeps its area.
bool reshape(WallFracture& fracture, const WallPrior& prior, Random& random);

// The next two make a tip end on another trace, which has no probability under the sets' laws. `trace` is the
// fracture's own on the wall, and `others` holds all the wall's traces.

/// Brings a tip to a trace that crosses its line nearby: by sliding the fracture, or in 2D also by changing its length.
bool abut_nearby(WallFracture& fracture, const Segment& trace, const network::Section& wall,
                 analysis::TraceGraph& others, const WallPrior& prior, Random& random);
/// Carries the fracture to where a tip lies on `point`. In 2D the other tip may then end on a trace too.
bool abut_at(Vec2 point, WallFracture& fracture, const Segment& trace, const network::Section& wall,
             analysis::TraceGraph& others, const WallPrior& prior, Random& random);

}  // namespace kluft::anneal

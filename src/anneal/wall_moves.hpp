#pragma once

#include "analysis/trace_graph.hpp"
#include "anneal/wall_prior.hpp"

// Changes to one fracture that leave its set's laws invariant: each is a redraw from them, or a symmetric step that is
// kept with the ratio of their densities. False means that it was not kept, and the fracture is then of no use.
namespace kluft::anneal {

bool shift(WallFracture& fracture, const WallPrior& prior, Random& random);
bool rotate(WallFracture& fracture, const WallPrior& prior, Random& random);
/// Moves one end of the length or of the width.
bool resize(WallFracture& fracture, const WallPrior& prior, Random& random);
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

#pragma once

#include "transport/streamlines.hpp"

namespace kluft::transport {

/// A straight flight misses fractures that the Brownian path between its ends would have touched, which delays exchange
/// as a skin of 0.58 flight lengths would (Siegmund 1979). So each flight is followed by a probe, this much as long,
/// which moves the particle only if it meets a fracture. At this ratio the skin of a half-space vanishes.
inline constexpr double probe_reach = 0.8;

/// A conservative flow, laid out for following particles through it.
struct Tracks {
  struct Triangle {
    /// 1/s: how fast the particle's barycentric coordinate for the corner opposite each side falls. It leaves by the
    /// side whose coordinate reaches zero first.
    std::array<double, 3> rate;
    /// The neighbour's side, or −1 where the side is on a fracture or the outline.
    std::array<int, 3> across;
  };
  /// Of a triangle, for the random walk.
  struct Spread {
    Tensor2 root;  ///< m/√s: the square root of the solute's dispersion tensor
    double capacity;
  };
  /// A fracture line. Its flanks are left, then right; the outline may be the right one.
  struct Channel {
    std::array<double, 2> flow{};      ///< m²/s from a to b, at each end
    std::array<double, 2> leak{};      ///< m²/s out through each flank, if positive
    std::array<double, 2> exchange{};  ///< m²/√s: over the root of the walk's step, the dispersive flow through each
    double storage = 0;                ///< m²
    double wander = 0;                 ///< 1/√s: the root of the dispersion along it, over its length

    /// In lengths of the channel per second. The flow is linear along it, so a particle's speed changes exponentially.
    double speed(double along) const { return flow[0] / storage + stretch() * along; }
    double stretch() const { return (flow[1] - flow[0]) / storage; }
    /// Infinite if the flow stops before it.
    double time_to_end(double along) const;
  };
  /// The whole way through a channel that has only one after it.
  struct Shortcut {
    float entry = -1;  ///< the end at which it begins; neither if there is no such way
    int line = 0;      ///< the next channel
    int end = 0;
    double time = 0;      ///< s
    double leak = 0;      ///< the hazard of leaving on the way
    double exchange = 0;  ///< √s: the same by dispersion, times the root of the walk's step
  };
  struct Branch {
    int line;
    int end;
    double flow;  ///< m²/s away from the vertex
  };
  /// Where water enters: a side of a triangle, the flank of a channel on the outline, or a channel's mouth. Solute
  /// may also start at a spot.
  struct Inlet {
    enum class Kind { side, flank, mouth, spot } kind;
    int index;    ///< of the side, line, vertex or spot
    double upto;  ///< m²/s: its inflow and that of all before it
  };

  /// What becomes of a particle that reaches an opening.
  struct Gate {
    double exit_chance = 1;
    std::vector<Inlet> inlets;  ///< by which it comes back otherwise
  };

  /// `source` is empty unless it is local.
  Tracks(const Problem& problem, std::vector<mesh::Spot> source);

  std::span<const Branch> branches_at(int vertex) const {
    return {branches.data() + branch_starts[vertex], branches.data() + branch_starts[vertex + 1]};
  }

  std::vector<Triangle> triangles;
  std::vector<Spread> spreads;             ///< empty if the matrix does not disperse
  std::optional<Streamlines> streamlines;  ///< if it does not, and no snapshot is taken
  std::vector<Channel> channels;
  std::vector<Shortcut> shortcuts;
  std::vector<int> branch_starts;
  std::vector<Branch> branches;
  std::vector<int> opening_at;  ///< by vertex, or −1
  std::vector<int> opening_of;  ///< by line, or −1
  std::vector<Gate> gates;      ///< by opening
  std::vector<mesh::Spot> spots;
  std::vector<Inlet> starts;  ///< of the source
  bool channels_disperse = false;
};

}  // namespace kluft::transport

#pragma once

#include <optional>
#include <vector>

#include "core/sides.hpp"
#include "flow/graph.hpp"
#include "mesh/bore.hpp"

namespace kluft::flow {

/// A run of one of the region's rings, with the domain on its left. Positions are arc lengths from the ring's start.
struct Stretch {
  int ring = 0;
  double from = 0;
  double length = 0;
  bool reversed = false;  ///< it was named from its far end
};

/// Between two of the outline's corners. It has no length if they coincide, as two do in a triangle.
Stretch side_stretch(const Region& region, Side side);

/// Between the outline's points nearest to `from` and `to`: past `via`, or else the shorter way. The whole ring if
/// the two are one. Throws InputError if a point is not on the outline, to within 1 % of the region's diagonal.
Stretch stretch_between(const Region& region, Vec2 from, Vec2 to, std::optional<Vec2> via = {});

enum class Kind { closed, pressure, inflow, rate };

struct Condition {
  Stretch stretch;
  Kind kind = Kind::closed;
  double start = 0;  ///< Pa, or m/s into the domain; linear in arc length from `start` to `end`
  double end = 0;
  Vec2 gradient{};  ///< per m; adds gradient · (x, y) in the section's coordinates
  std::string name{};
  /// Makes an inflow recharge, which is per horizontal area: the unit vertical, in the section's coordinates.
  std::optional<Vec2> skyward{};
};

/// A hole in the rock with one pressure all round it.
struct Well {
  std::string name;
  mesh::Bore bore;
  Kind kind = Kind::rate;  ///< or pressure
  double value = 0;        ///< m²/s into the rock, or Pa
};

/// The region's rings in straight pieces, each under one condition, and then those of the wells.
struct Boundary {
  struct Piece {
    int condition = -1;  ///< −1 where none was given
    Kind kind = Kind::closed;
    double start = 0;
    double end = 0;
    bool is_recharge = false;  ///< an inflow that fracture ends add nothing to, and that runs off impermeable ground

    /// Whether its flow is left to the solution.
    bool is_open() const { return kind == Kind::pressure || kind == Kind::rate; }
  };
  std::vector<Segment> outline;
  std::vector<Piece> pieces;
  std::vector<Opening> openings;  ///< by condition, and then by well
  std::vector<Side> sides{};      ///< of the first pieces, which make up the outer ring
  std::vector<Well> wells{};

  double value(int piece, Vec2 point) const {
    return pieces[piece].start + nearest_parameter(outline[piece], point) * (pieces[piece].end - pieces[piece].start);
  }
  int opening_of_well(std::size_t well) const { return static_cast<int>(openings.size() - wells.size() + well); }
  bool has_pressure() const;
  /// Whether water may go into the rock at an opening (`sign` +1) or out of it (−1), whatever the network.
  bool may_pass(int opening, int sign) const;
  /// Whether nothing drives the flow but a high and a low pressure.
  bool has_two_pressures() const;
  /// A point where two different pressures meet. The discharge past it grows without bound as the mesh is refined.
  std::optional<Vec2> pressure_jump() const;
};

/// Where conditions overlap, the later one holds.
Boundary lay_out(const Region& region, std::span<const Condition> conditions);
void add_wells(Boundary& boundary, std::span<const Well> wells);

}  // namespace kluft::flow

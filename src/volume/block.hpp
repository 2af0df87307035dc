#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "flow/boundary.hpp"

namespace kluft::volume {

/// Side 2a is the low one of axis a, and 2a + 1 the high one.
inline constexpr std::array side_names{"west", "east", "south", "north", "bottom", "top"};
inline constexpr int side_count = 6;
inline constexpr int top_side = 5;

struct Condition {
  flow::Kind kind = flow::Kind::closed;
  double value = 0;          ///< Pa, or m/s into the mouths of the fractures
  Vec3 gradient{};           ///< per m; adds gradient · (x, y, z)
  bool is_recharge = false;  ///< an inflow on the top that is per area of the top itself

  bool is_open() const { return kind != flow::Kind::closed; }
  double at(Vec3 point) const { return value + dot(gradient, point); }
};

/// A borehole that has one pressure along its whole open interval. It has either a rate or a pressure.
struct Well {
  std::string name;
  std::vector<Vec3> path;
  double radius = 0;               ///< m
  std::optional<double> rate;      ///< m³/s into the rock
  std::optional<double> pressure;  ///< Pa
};

/// A rectangle on a side, with a condition that holds there instead of the side's or an earlier patch's.
struct Patch {
  std::string name;
  int side = 0;
  Box3 extent;  ///< unbounded across the side
  Condition condition;
};

/// The rock that is solved, and what drives its flow. Its openings are numbered: the six sides, the patches, the wells.
struct Block {
  Box3 box;
  std::array<Condition, side_count> sides{};
  std::vector<Patch> patches{};
  std::vector<Well> wells{};

  int first_well() const { return side_count + static_cast<int>(patches.size()); }
  int openings() const { return first_well() + static_cast<int>(wells.size()); }
  bool is_well(int opening) const { return opening >= first_well(); }
  /// Of a side or a patch.
  const Condition& condition(int opening) const {
    return opening < side_count ? sides[opening] : patches[opening - side_count].condition;
  }
  /// False for a mesh's labels that are no openings.
  bool is_open(int opening) const { return is_well(opening) || (opening >= 0 && condition(opening).is_open()); }
  /// Pa, without any gradient; empty unless it is prescribed.
  std::optional<double> pressure(int opening) const;
  std::string name(int opening) const;
};

std::vector<flow::Opening> openings_of(const Block& block);
/// Whether, in some network, water can enter (`direction` +1) or leave (−1) the block by one of its openings.
bool may_pass(const Block& block, const std::vector<flow::Opening>& openings, int opening, int direction);

/// Two sides, or a side and a patch, whose pressures differ where they meet. A fracture that cuts that line passes ever
/// more water as its mesh is refined.
std::optional<std::pair<int, int>> pressure_jump(const Block& block);

}  // namespace kluft::volume

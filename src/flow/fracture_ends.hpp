#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/sides.hpp"

namespace kluft::flow {

constexpr unsigned side_bit(Side side) { return 1U << static_cast<unsigned>(side); }

/// Where a fracture leaves a rectangle.
struct FractureEnd {
  Vec2 point;          ///< in units of the rectangle's width and height
  unsigned sides = 0;  ///< the bits of those that it lies on
  Vec2 outward;        ///< a unit vector along the fracture
  double transmissivity = 0;
  int cluster = 0;
};

/// Pairs of ends, by index, such that one continues the other when the rectangle is repeated. Only clusters that then
/// run on for ever get any. It takes O(n²) comparisons.
std::vector<std::array<int, 2>> continue_fractures(std::span<const FractureEnd> ends);

}  // namespace kluft::flow

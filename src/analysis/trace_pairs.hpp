#pragma once

#include "analysis/pattern.hpp"

namespace kluft::analysis {

/// Where two polylines meet.
struct Meeting {
  Vec2 point;
  std::array<double, 2> positions{};  ///< m along each
  int abutting = -1;                  ///< which of the two ends here on the other; −1 at a crossing
  int end = 0;                        ///< 0 for its first point, 1 for its last
};

/// Appends the meetings of two polylines. As in `topology`, an end within `snap` abuts, short or overshooting.
void find_meetings(std::span<const Vec2> first, std::span<const Vec2> second, double snap, std::vector<Meeting>& found);

using Parallels = std::array<double, Pattern::parallel_classes>;
/// The length of `first` that has `second` beside it and within 20° of its direction, by class of distance.
/// The first class ends at `reach`.
Parallels length_beside(std::span<const Vec2> first, std::span<const Vec2> second, double reach);

}  // namespace kluft::analysis

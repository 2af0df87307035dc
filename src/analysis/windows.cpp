#include "analysis/windows.hpp"

namespace kluft::analysis {
namespace {

// Of a window's size: what may stick out, so that one that ends on the outline counts as inside.
constexpr double window_slack = 1e-6;

/// The most squares in a row between these heights, from the left.
std::vector<Box2> row_of_windows(const Region& region, double bottom, double side) {
  constexpr double steps_per_side = 16;
  std::vector<Box2> row;
  for (double left = region.bounds().min.x; left + side * (1 - window_slack) <= region.bounds().max.x;) {
    const Box2 box{{left, bottom}, {left + side, bottom + side}};
    const bool fits = holds_window(region, box);
    if (fits) row.push_back(box);
    left += fits ? side : side / steps_per_side;
  }
  return row;
}

}  // namespace

bool holds_window(const Region& region, const Box2& box) {
  const Box2 inner = box.grown(-window_slack * norm(box.size()));
  const auto enters = [&](const Segment& edge) { return clip(edge, inner).has_value(); };
  return region.contains(box.centre()) && std::none_of(region.edges().begin(), region.edges().end(), enters);
}

std::vector<Box2> sliding_windows(const Region& region, Vec2 size, std::size_t most) {
  const Vec2 room = region.bounds().size() - size;
  const auto steps = [](double length, double side) { return static_cast<int>(std::ceil(2 * length / side - 1e-3)); };
  const int columns = std::max(0, steps(room.x, size.x));
  const int rows = std::max(0, steps(room.y, size.y));
  std::vector<Box2> all;
  for (int row = 0; row <= rows; ++row) {
    for (int column = 0; column <= columns; ++column) {
      const Vec2 corner =
          region.bounds().min + Vec2{room.x * column / std::max(1, columns), room.y * row / std::max(1, rows)};
      if (holds_window(region, {corner, corner + size})) all.push_back({corner, corner + size});
    }
  }
  if (all.size() <= most) return all;
  std::vector<Box2> chosen(most);
  for (std::size_t k = 0; k < most; ++k) chosen[k] = all[k * all.size() / most];
  return chosen;
}

std::vector<Box2> cut_windows(const Region& region, double side) {
  constexpr int offsets = 8;
  std::vector<Box2> best;
  for (int offset = 0; offset < offsets; ++offset) {
    std::vector<Box2> windows;
    const double first = region.bounds().min.y + side * offset / offsets;
    for (int row = 0; first + (row + 1 - window_slack) * side <= region.bounds().max.y; ++row) {
      const std::vector<Box2> found = row_of_windows(region, first + row * side, side);
      windows.insert(windows.end(), found.begin(), found.end());
    }
    if (windows.size() > best.size()) best = std::move(windows);
  }
  return best;
}

std::vector<Box2> largest_windows(const Region& region, int count) {
  constexpr double shrinking = 0.98;
  constexpr int tries = 80;  // down to a fifth of the side that the area would allow
  const double widest = std::sqrt(region.area() / count);
  for (int attempt = 0; attempt < tries; ++attempt) {
    std::vector<Box2> windows = cut_windows(region, widest * std::pow(shrinking, attempt));
    if (std::ssize(windows) >= count) return windows;
  }
  return {};
}

}  // namespace kluft::analysis

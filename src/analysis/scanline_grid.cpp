#include "analysis/scanline_grid.hpp"

#include <fmt/format.h>

#include <array>

#include "kluft/core/errors.hpp"

namespace kluft::analysis {
namespace {

// In cells. A wall of 2 m holds twenty cells of 0.1 m however the division rounds.
constexpr double grid_slack = 1e-6;

}  // namespace

Vec2 trace_direction(double azimuth) {
  const auto clean = [](double value) { return std::abs(value) < 1e-15 ? 0 : value; };
  return {clean(std::sin(radians(azimuth))), clean(std::cos(radians(azimuth)))};
}

std::size_t nearest_direction(std::span<const Vec2> directions, Vec2 chord) {
  std::size_t nearest = 0;
  for (std::size_t i = 1; i < directions.size(); ++i) {
    if (std::abs(dot(directions[i], chord)) > std::abs(dot(directions[nearest], chord))) nearest = i;
  }
  return nearest;
}

ScanlineGrid::ScanlineGrid(const Region& region, const Scanlines& scanlines) : scanlines_(scanlines) {
  const Vec2 along = trace_direction(scanlines.azimuth);
  const Vec2 across = -perpendicular(along);
  const Vec2 corner = region.bounds().min;
  Box2 extent;
  for (const Segment& edge : region.edges())
    extent.include({dot(edge.a - corner, along), dot(edge.a - corner, across)});
  origin_ = corner + (extent.min.x * along + extent.min.y * across);
  per_line_ = along / scanlines.distance;
  per_cell_ = across / scanlines.segment;

  const double lines = std::ceil(extent.size().x / scanlines.distance - 0.5 - grid_slack);
  const double cells = std::floor(extent.size().y / scanlines.segment + grid_slack);
  const auto refuse = [&](const std::string& cause) {
    throw InputError(fmt::format("scanlines {:g} m apart with segments of {:g} m give {} on an area of {:g} × {:g} m",
                                 scanlines.distance, scanlines.segment, cause, extent.size().x, extent.size().y));
  };
  if (lines < 1 || cells < 1) refuse("no whole cell");
  if (lines * cells > max_cells) refuse(fmt::format("more than {:g} cells", max_cells));
  lines_ = static_cast<int>(lines);
  cells_ = static_cast<int>(cells);

  run_.assign(static_cast<std::size_t>(lines_) * cells_, -1);
  for (int line = 0; line < lines_; ++line) {
    const Vec2 start = origin_ + line_position(line) * along;
    const std::array ends{start - scanlines.segment * across, start + (cells + 1) * scanlines.segment * across};
    for (const std::vector<Vec2>& piece : region.clip(ends)) {
      const auto first = static_cast<int>(std::ceil(local(piece.front()).y - grid_slack));
      const int end = std::min(cells_, static_cast<int>(local(piece.back()).y + grid_slack));
      for (int cell = first; cell < end; ++cell) run_[static_cast<std::size_t>(cell) * lines_ + line] = runs_;
      if (first < end) ++runs_;
    }
  }
  if (runs_ == 0) refuse("no whole cell");
}

}  // namespace kluft::analysis

#pragma once

#include "core/region.hpp"

namespace kluft::analysis {

/// Whether the whole box was mapped.
bool holds_window(const Region& region, const Box2& box);

/// Windows of this size inside the region, at most half their size apart, so that they overlap. Of more than `most`,
/// an even selection.
std::vector<Box2> sliding_windows(const Region& region, Vec2 size, std::size_t most);

/// Squares of this side inside the region, edge to edge in rows, which lie where most fit.
std::vector<Box2> cut_windows(const Region& region, double side);
/// The largest such squares of which at least `count` fit. None if the region is too ragged for that.
std::vector<Box2> largest_windows(const Region& region, int count);

}  // namespace kluft::analysis

#pragma once

#include "network/section.hpp"

namespace kluft::analysis {

/// Whether more free tips lie between `snap` and `reach` (m) from another trace than chance would put there, as when
/// rounded coordinates have parted the ends from the traces that they abut.
bool has_parted_abutments(const std::vector<network::Trace>& traces, const Region& region, double snap, double reach);

}  // namespace kluft::analysis

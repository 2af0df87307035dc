#pragma once

#include "transport/response.hpp"

namespace kluft::transport {

/// kg/s: the mean rate of injection of the solute that is between `from` and `to` seconds old at `time`. A snapshot is
/// the sum of these rates times the growth, between those ages, of the response to a unit rate.
inline double rate_at_age(const Source& source, double time, double from, double to) {
  return (source.injected(time - from) - source.injected(time - to)) / (to - from);
}

/// From concentrations by cell.
Snapshot on_mesh(const mesh::Mesh& mesh, const Grid& grid, std::span<const double> concentration);

}  // namespace kluft::transport

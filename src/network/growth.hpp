#pragma once

#include <functional>

#include "network/generator.hpp"

namespace kluft::network {

/// A fracture that grows among older ones.
struct Growing {
  Parameters parameters;      ///< in 2D those of the trace as it ends up
  std::vector<Vec3> corners;  ///< in 3D its outline. One that has it beforehand is kept as it is, and is oldest
};
using GrowingSets = std::vector<std::vector<Growing>>;

/// Whether any set ends on another or keeps a spacing.
bool grows(const NetworkSettings& settings);

/// Places the fractures from the oldest to the youngest. A trace grows both ways from its centre, until it has its
/// length or both tips have ended on older traces. A polygon is cut off at the plane of each older one that it ends on,
/// and so stays convex. One that comes too near its own set is moved. A set given by P21 or P32 then gets further
/// fractures for what it lost. No fracture is put where `allowed` refuses it.
/// Throws NumericalError if a set has no room at its spacing.
GrowingSets grow(const Generator& generator, GrowingSets sets, std::uint64_t seed, std::uint64_t realization,
                 const std::function<bool(int set, const Parameters&)>& allowed);
/// The same for all that the generator draws.
GrowingSets grow(const Generator& generator, std::uint64_t seed, std::uint64_t realization);

Network to_network(const Generator& generator, const GrowingSets& sets);

}  // namespace kluft::network

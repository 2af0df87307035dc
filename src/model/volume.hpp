#pragma once

#include "volume/release.hpp"

namespace kluft::model {

inline constexpr const char* volume_name = "volume";

/// What is particular to a 3D network that is solved itself.
struct Volume {
  volume::Block block;
  std::vector<volume::Observer> observers{};
  volume::Origin origin{};
};

// These throw an InputError with the cause alone.

void add_patch(Volume& solid, volume::Patch patch);
/// With neither a rate nor a pressure it only observes, and its path may then be one point.
void add_well(Volume& solid, const volume::Well& well, double snap);
/// Refuses a block in which no flow can be steady.
void check_rates(const volume::Block& block);
/// At a side, a patch, a well or an observation point.
void place_source(Volume& solid, const std::string& name);
/// Refuses a place outside the rock, or a kind of source that its place cannot have.
void check_source(const Volume& solid, const transport::Settings& settings, double snap);

/// What is doubtful about a volume, though it can be solved.
std::vector<std::string> warnings_on(const Volume& solid, bool has_transport);

}  // namespace kluft::model

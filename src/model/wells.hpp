#pragma once

#include "model/model.hpp"

namespace kluft::model {

inline constexpr std::size_t most_wells = 1000;  // and as many observation points

/// With neither a rate nor a pressure it only observes.
struct Well {
  std::string name;
  Segment axis;                    ///< in the section's coordinates
  double radius = 0;               ///< m
  std::optional<double> rate;      ///< m²/s into the rock
  std::optional<double> pressure;  ///< Pa
};

// These throw an InputError with the cause alone. The section must have its boundary and its snap distance.

void add_well(Section& section, const Well& well);
void add_observation_point(Section& section, const std::string& name, Vec2 point);
/// Refuses a section in which no flow can be steady. Call it once all wells are in.
void check_rates(const Section& section);

/// At a side, a stretch, a well or an observation point.
void place_source(Section& section, const std::string& name);
void place_source(Section& section, Vec2 point);
void place_source(Section& section, const Region& region);
/// Refuses a kind of source that its place cannot have.
void check_source(const Section& section, const transport::Settings& settings);

}  // namespace kluft::model

#pragma once

#include <variant>

#include "flow/adapt.hpp"
#include "mesh/spots.hpp"
#include "transport/medium.hpp"

namespace kluft::transport {

struct AllInflow {};
/// A side, a stretch or a well, by its number among the boundary's openings.
struct AtOpening {
  int number = 0;
};
/// A point, or a well that is no hole in the mesh, is a bore too.
using Place = std::variant<AllInflow, AtOpening, mesh::Bore, Region>;

struct Observer {
  std::string name;
  Place place;  ///< a bore, or the opening of a well without a net flow
  bool is_well = false;
};

/// Where solute is released and where it is watched, in the section's coordinates.
struct Sites {
  Place source;
  std::vector<Observer> observers;

  /// Whether the solute is placed in the rock, rather than carried in by water.
  bool has_local_source() const {
    return std::holds_alternative<mesh::Bore>(source) || std::holds_alternative<Region>(source);
  }
  /// Whether water that enters there carries solute.
  bool releases_at(int opening) const {
    const auto* chosen = std::get_if<AtOpening>(&source);
    return chosen != nullptr ? chosen->number == opening : std::holds_alternative<AllInflow>(source);
  }
};

/// Where a local source lies. A bore's solute joins the water that passes it; a region's fills water and sorbing
/// surfaces at one concentration, and its weights are their capacities in m².
std::vector<mesh::Spot> source_spots(const Sites& sites, const flow::Solution& flow, const Medium& medium);

/// m²/s: the water that carries the solute in.
double carrying_inflow(const Sites& sites, const flow::Field& field);

/// The mesh that resolves a local source and the observers, where the usual size is `size`. In local coordinates.
std::vector<mesh::Focus> foci_of(const Sites& sites, Vec2 origin, double size);

}  // namespace kluft::transport

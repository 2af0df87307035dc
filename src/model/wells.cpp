#include "model/wells.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "kluft/core/errors.hpp"

namespace kluft::model {
namespace {

std::vector<std::string> outlet_names(const Section& section) {
  std::vector<std::string> names;
  for (const flow::Opening& opening : section.boundary.openings) names.push_back(opening.name);
  for (const transport::Observer& observer : section.sites.observers) {
    if (std::holds_alternative<mesh::Bore>(observer.place)) names.push_back(observer.name);
  }
  return names;
}

void check_new_name(const Section& section, const std::string& name) {
  if (name.empty()) throw InputError("it needs a name");
  std::vector<std::string> taken = outlet_names(section);
  if (taken.size() > 2 * most_wells)
    throw InputError(fmt::format("the limit is {} wells and as many points", most_wells));
  taken.insert(taken.end(), {"left", "right", "bottom", "top"});
  if (std::find(taken.begin(), taken.end(), name) != taken.end())
    throw InputError(fmt::format("a side, stretch, well or point is named \"{}\" already", name));
}

void check_in_rock(const Section& section, const Segment& axis) {
  const Region& region = section.plane.region;
  const bool is_inside = axis.length() > 0 ? !region.clip(std::array{axis.a, axis.b}).empty()
                                           : region.contains(axis.a) || region.near_boundary(axis.a, section.mesh.snap);
  if (is_inside) return;
  const auto [min, max] = region.bounds();
  throw InputError(fmt::format("it lies outside the rock of section \"{}\", which spans ({}, {}) to ({}, {})",
                               section.plane.name, min.x, min.y, max.x, max.y));
}

// Snapping may move a trace this far, so anything that is no hole in the mesh reaches as far.
mesh::Bore probing(const Section& section, const Segment& axis, double radius) {
  check_in_rock(section, axis);
  for (const flow::Well& well : section.boundary.wells) {
    if (distance(well.bore.axis, axis.a) < well.bore.radius && distance(well.bore.axis, axis.b) < well.bore.radius)
      throw InputError(fmt::format("it lies inside the well \"{}\"; use that well instead", well.name));
  }
  return {axis, std::max(radius, 2 * section.mesh.snap)};
}

void check_room(const Section& section, const mesh::Bore& bore) {
  constexpr double clearance = 1.1;  // radii; a well's polygon reaches a little beyond its circle
  const Vec2 extent = section.plane.region.bounds().size();
  const Range radii{1e-7 * norm(extent), 0.25 * std::min(extent.x, extent.y)};
  if (!radii.demand(bore.radius).empty())
    throw InputError(
        fmt::format("its radius must lie between {:.2g} and {:.2g} m in this domain", radii.low, radii.high));
  const flow::Boundary& boundary = section.boundary;
  for (const flow::Well& other : boundary.wells) {
    if (distance(other.bore.axis, bore.axis) < clearance * (other.bore.radius + bore.radius))
      throw InputError(fmt::format("it touches the well \"{}\"", other.name));
  }
  for (std::size_t i = 0; i < section.geometry.outline.size(); ++i) {
    if (boundary.pieces[i].is_open() && distance(boundary.outline[i], bore.axis) < clearance * bore.radius) {
      throw InputError(fmt::format("it touches \"{}\", which has a pressure of its own; give only its open interval",
                                   boundary.openings[boundary.pieces[i].condition].name));
    }
  }
}

}  // namespace

void add_well(Section& section, const Well& well) {
  check_new_name(section, well.name);
  if (!well.rate && !well.pressure) {
    section.sites.observers.push_back({well.name, probing(section, well.axis, well.radius), true});
    return;
  }
  check_in_rock(section, well.axis);
  const mesh::Bore bore{well.axis, well.radius};
  check_room(section, bore);
  if (well.rate == 0.0) {
    const transport::AtOpening opening{static_cast<int>(section.boundary.openings.size())};
    section.sites.observers.push_back({well.name, opening, true});
  }
  const flow::Kind kind = well.rate ? flow::Kind::rate : flow::Kind::pressure;
  add_wells(section.boundary,
            std::array{flow::Well{well.name, bore, kind, well.rate.value_or(well.pressure.value_or(0))}});
  section.geometry.wells.push_back(bore);
}

void add_observation_point(Section& section, const std::string& name, Vec2 point) {
  check_new_name(section, name);
  section.sites.observers.push_back({name, probing(section, {point, point}, 0)});
}

void check_rates(const Section& section) {
  const flow::Boundary& boundary = section.boundary;
  if (boundary.has_pressure()) return;
  double net = 0;
  double gross = 0;
  for (const flow::Well& well : boundary.wells) {
    net += well.value;
    gross += std::abs(well.value);
  }
  const bool has_inflow = std::any_of(boundary.pieces.begin(), boundary.pieces.end(),
                                      [](const auto& piece) { return piece.kind == flow::Kind::inflow; });
  if (gross == 0 || has_inflow)
    throw InputError("needs a pressure on some side or well, such as left = { pressure = 1e5 }");
  if (std::abs(net) > flow::balanced_rates * gross) {
    throw InputError(fmt::format(
        "the wells' rates do not balance: they sum to {:.3g} m²/s in a closed domain; give a side or a well a pressure",
        net));
  }
}

void place_source(Section& section, const std::string& name) {
  const std::vector<flow::Opening>& openings = section.boundary.openings;
  for (int i = 0; i < std::ssize(openings); ++i) {
    if (openings[i].name != name) continue;
    if (!section.boundary.may_pass(i, 1) && openings[i].rate != 0.0)
      throw InputError(fmt::format("no water enters at \"{}\", so no solute can", name));
    section.sites.source = transport::AtOpening{i};
    return;
  }
  for (const transport::Observer& observer : section.sites.observers) {
    if (observer.name != name) continue;
    section.sites.source = observer.place;
    return;
  }
  throw InputError(fmt::format("section \"{}\" has no open side, stretch, well or point \"{}\"; it has {}",
                               section.plane.name, name, fmt::join(outlet_names(section), ", ")));
}

void place_source(Section& section, Vec2 point) { section.sites.source = probing(section, {point, point}, 0); }

void place_source(Section& section, const Region& region) {
  const Region& rock = section.plane.region;
  const auto enters = [](const Region& one, const Region& other) {
    return std::any_of(one.edges().begin(), one.edges().end(), [&](const Segment& edge) {
      return !other.clip(std::array{edge.a, edge.b}).empty();
    });
  };
  if (!enters(region, rock) && !enters(rock, region))
    throw InputError(fmt::format("it lies outside the rock of section \"{}\"", section.plane.name));
  section.sites.source = region;
}

void check_source(const Section& section, const transport::Settings& settings) {
  const transport::Place& place = section.sites.source;
  if (settings.initial_concentration && !std::holds_alternative<Region>(place))
    throw InputError("an initial concentration needs a region, such as at = { min = [0, 0], max = [1, 1] }");
  const auto* opening = std::get_if<transport::AtOpening>(&place);
  const bool is_dry =
      section.sites.has_local_source() || (opening != nullptr && !section.boundary.may_pass(opening->number, 1));
  if (settings.step_concentration && is_dry)
    throw InputError("no water enters there to have a concentration, so give the step a `rate` in kg/s");
}

}  // namespace kluft::model

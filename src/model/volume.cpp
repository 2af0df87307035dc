#include "model/volume.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/polygon.hpp"
#include "kluft/core/errors.hpp"
#include "model/wells.hpp"
#include "network/box.hpp"
#include "volume/arrangement.hpp"

namespace kluft::model {
namespace {

std::vector<std::string> names_in(const Volume& solid, bool with_closed) {
  std::vector<std::string> names;
  for (int i = 0; i < solid.block.openings(); ++i) {
    if (with_closed || solid.block.is_open(i)) names.push_back(solid.block.name(i));
  }
  for (const volume::Observer& observer : solid.observers) {
    if (observer.opening < 0) names.push_back(observer.name);
  }
  return names;
}

void check_unused(const Volume& solid, const std::string& name) {
  const std::vector<std::string> taken = names_in(solid, true);
  if (taken.size() > 2 * most_wells)
    throw InputError(fmt::format("the limit is {} wells and as many points", most_wells));
  if (std::find(taken.begin(), taken.end(), name) != taken.end()) {
    throw InputError(fmt::format("a side, patch, well or point is named \"{}\" already", name));
  }
}

[[noreturn]] void refuse_outside(const Box3& box) {
  throw InputError(fmt::format("it lies outside the volume, which spans ({}, {}, {}) to ({}, {}, {})", box.min.x,
                               box.min.y, box.min.z, box.max.x, box.max.y, box.max.z));
}

void check_in_box(std::span<const Vec3> path, const Box3& box, double snap) {
  bool is_inside = box.grown(snap).contains(path.front());
  for (std::size_t i = 1; i < path.size(); ++i)
    is_inside = is_inside || touches(path.subspan(i - 1, 2), box.grown(snap));
  if (!is_inside) refuse_outside(box);
}

// The distance from a line's points to another is convex, so a ternary search finds the least.
double distance_between(const Segment3& one, Polygon other) {
  double low = 0;
  double high = 1;
  while (high - low > 1e-9) {
    const double third = (high - low) / 3;
    if (distance(other, one.at(low + third)) < distance(other, one.at(high - third))) {
      high -= third;
    } else {
      low += third;
    }
  }
  return distance(other, one.at(low));
}

bool touch(const volume::Well& first, const volume::Well& second) {
  const double room = 1.1 * (first.radius + second.radius);
  for (std::size_t i = 1; i < first.path.size(); ++i) {
    const Box3 near = bounds(Polygon(first.path).subspan(i - 1, 2)).grown(room);
    for (std::size_t j = 1; j < second.path.size(); ++j) {
      const Polygon other = Polygon(second.path).subspan(j - 1, 2);
      if (near.overlaps(bounds(other)) && distance_between({first.path[i - 1], first.path[i]}, other) < room)
        return true;
    }
  }
  return false;
}

bool has_pressure(const volume::Block& block) {
  for (int i = 0; i < block.openings(); ++i) {
    if (block.pressure(i)) return true;
  }
  return false;
}

}  // namespace

void add_patch(Volume& solid, volume::Patch patch) {
  check_unused(solid, patch.name);
  const Box3& box = solid.block.box;
  for (patch.side = 0; patch.side < volume::side_count; ++patch.side) {
    const auto axis = network::axes[patch.side / 2];
    const double level = (patch.side % 2 == 0 ? box.min : box.max).*axis;
    const double gap = std::max(std::abs(patch.extent.min.*axis - level), std::abs(patch.extent.max.*axis - level));
    if (gap > 0.01 * box.size().*axis) continue;
    patch.extent.min.*axis = -infinity;
    patch.extent.max.*axis = infinity;
    if (!(network::content(network::intersection(patch.extent, box), 3) > 0)) break;
    solid.block.patches.push_back(std::move(patch));
    return;
  }
  throw InputError(fmt::format("a patch is a rectangle on a side of the box, which spans ({}, {}, {}) to ({}, {}, {})",
                               box.min.x, box.min.y, box.min.z, box.max.x, box.max.y, box.max.z));
}

void add_well(Volume& solid, const volume::Well& well, double snap) {
  check_unused(solid, well.name);
  check_in_box(well.path, solid.block.box, snap);
  if (std::adjacent_find(well.path.begin(), well.path.end()) != well.path.end()) {
    throw InputError("its path has the same point twice in a row");
  }
  if (!well.rate && !well.pressure) {
    solid.observers.push_back({well.name, well.path});
    return;
  }
  if (well.path.size() < 2) throw InputError("in the volume it needs a path of two or more points");
  const Vec3 size = solid.block.box.size();
  const Range radii{10 * volume::finest_share * snap, 0.25 * std::min({size.x, size.y, size.z})};
  if (!radii.demand(well.radius).empty()) {
    throw InputError(fmt::format("its radius must lie between {:.2g} m, a hundredth of mesh.snap, and {:.2g} m",
                                 radii.low, radii.high));
  }
  for (const volume::Well& other : solid.block.wells) {
    if (touch(well, other)) throw InputError(fmt::format("it touches the well \"{}\"", other.name));
  }
  if (well.rate == 0.0) solid.observers.push_back({well.name, {}, solid.block.openings()});
  solid.block.wells.push_back(well);
}

void check_rates(const volume::Block& block) {
  if (has_pressure(block)) return;
  double net = 0;
  double gross = 0;
  for (const volume::Well& well : block.wells) {
    net += well.rate.value_or(0);
    gross += std::abs(well.rate.value_or(0));
  }
  bool has_inflow = false;
  for (int i = 0; i < block.first_well(); ++i) has_inflow = has_inflow || block.is_open(i);
  if (gross == 0 || has_inflow) {
    throw InputError("the volume needs a pressure on some side or well, such as west = { pressure = 1e5 }");
  }
  if (std::abs(net) > flow::balanced_rates * gross) {
    throw InputError(fmt::format(
        "the wells' rates do not balance: they sum to {:.3g} m³/s in a closed volume; give a side or a well a pressure",
        net));
  }
}

void place_source(Volume& solid, const std::string& name) {
  const std::vector<flow::Opening> openings = openings_of(solid.block);
  for (int i = 0; i < std::ssize(openings); ++i) {
    if (openings[i].name != name || !solid.block.is_open(i)) continue;
    if (!may_pass(solid.block, openings, i, 1) && openings[i].rate != 0.0) {
      throw InputError(fmt::format("no water enters at \"{}\", so no solute can", name));
    }
    solid.origin = transport::AtOpening{i};
    return;
  }
  for (const volume::Observer& observer : solid.observers) {
    if (observer.name != name) continue;
    solid.origin = observer.path;
    return;
  }
  throw InputError(fmt::format("the volume has no open side, patch, well or point \"{}\"; it has {}", name,
                               fmt::join(names_in(solid, false), ", ")));
}

void check_source(const Volume& solid, const transport::Settings& settings, double snap) {
  const Box3& box = solid.block.box;
  const auto* region = std::get_if<Box3>(&solid.origin);
  if (region != nullptr && !(network::content(network::intersection(*region, box), 3) > 0)) refuse_outside(box);
  if (const auto* path = std::get_if<std::vector<Vec3>>(&solid.origin)) check_in_box(*path, box, snap);
  if (settings.initial_concentration && region == nullptr) {
    throw InputError("an initial concentration needs a region, such as at = { min = [0, 0, 0], max = [1, 1, 1] }");
  }
  if (settings.step_concentration && !volume::is_carried_in(solid.origin, openings_of(solid.block))) {
    throw InputError("no water enters there to have a concentration, so give the step a `rate` in kg/s");
  }
}

std::vector<std::string> warnings_on(const Volume& solid, bool has_transport) {
  const volume::Block& block = solid.block;
  std::vector<std::string> warnings;
  if (const auto jump = pressure_jump(block)) {
    warnings.push_back(
        fmt::format("two pressures meet where \"{}\" joins \"{}\"; the discharge there grows as the mesh is refined",
                    block.name(jump->first), block.name(jump->second)));
  }
  if (!has_pressure(block)) {
    warnings.push_back(fmt::format("the volume has no given pressure, so pressures count from that in \"{}\"",
                                   block.wells.front().name));
  }
  if (has_transport && !solid.observers.empty() && !volume::is_carried_in(solid.origin, openings_of(block))) {
    warnings.emplace_back("observers in the volume read no concentration, since the source enters with no water");
  }
  return warnings;
}

}  // namespace kluft::model

#include "transport/sites.hpp"

#include "flow/wells.hpp"

namespace kluft::transport {

std::vector<mesh::Spot> source_spots(const Sites& sites, const flow::Solution& flow, const Medium& medium) {
  const mesh::Mesh& mesh = flow.mesh;
  std::vector<mesh::Spot> spots;
  if (const auto* bore = std::get_if<mesh::Bore>(&sites.source)) spots = flow::spots_by_flow(mesh, flow.field, *bore);
  const auto* region = std::get_if<Region>(&sites.source);
  if (region != nullptr) spots = spots_in(mesh, *region);
  for (mesh::Spot& spot : spots) {
    const double capacity = spot.in_fracture ? medium.fractures[mesh.lines[spot.index].trace].capacity()
                                             : medium.matrix[mesh.zone[spot.index]].capacity();
    if (region != nullptr || capacity == 0) spot.weight *= capacity;
  }
  std::erase_if(spots, [](const mesh::Spot& spot) { return spot.weight == 0; });
  return spots;
}

double carrying_inflow(const Sites& sites, const flow::Field& field) {
  if (std::holds_alternative<AllInflow>(sites.source)) return field.discharge;
  const auto* opening = std::get_if<AtOpening>(&sites.source);
  return opening != nullptr ? field.net_inflow[opening->number] + field.outflow[opening->number] : 0;
}

std::vector<mesh::Focus> foci_of(const Sites& sites, Vec2 origin, double size) {
  std::vector<mesh::Focus> foci;
  const auto add = [&](const Place& place) {
    if (const auto* bore = std::get_if<mesh::Bore>(&place)) {
      const double length = bore->axis.length();
      foci.push_back({bore->axis.at(0.5) - origin, length / 2, std::max(size / 8, length / 16)});
    } else if (const auto* region = std::get_if<Region>(&place)) {
      const double across = norm(region->bounds().size());
      foci.push_back({region->bounds().centre() - origin, across / 2, std::max(across / 6, size / 256)});
    }
  };
  add(sites.source);
  for (const Observer& observer : sites.observers) add(observer.place);
  return foci;
}

}  // namespace kluft::transport

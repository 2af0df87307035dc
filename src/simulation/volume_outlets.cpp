#include "simulation/volume.hpp"

namespace kluft::simulation {
namespace {

std::vector<bool> openings_with_flow(const volume::Flow& flow) {
  std::vector<bool> flows(flow.openings.size(), false);
  for (int side = 0; side < flow.mesh.corners(); ++side) {
    if (flow.mesh.label[side] >= 0 && std::abs(flow.outflow[side]) > flow.least()) flows[flow.mesh.label[side]] = true;
  }
  return flows;
}

// Its pressure is the mean over the fractures that it meets, weighted by transmissivity.
Outlet observe_along(const volume::Observer& observer, const volume::Flow& flow,
                     std::span<const flow::Fracture> conduits, double reach) {
  double sum = 0;
  double weight = 0;
  bool meets_flow = false;
  for (const volume::Place& place : places_on(flow.mesh, observer.path, reach)) {
    const double pressure = interpolate(flow.mesh, place, flow.pressure);
    if (std::isnan(pressure)) continue;
    const double transmissivity = conduits[flow.mesh.fracture[place.triangle]].transmissivity();
    sum += transmissivity * pressure;
    weight += transmissivity;
    meets_flow = meets_flow || flow.moves(place.triangle);
  }
  Outlet outlet{observer.name, 0, weight > 0 ? sum / weight : not_a_number};
  if (observer.path.size() > 1) outlet.meets_flowing_fracture = meets_flow;
  return outlet;
}

}  // namespace

std::vector<Outlet> find_outlets(const model::Volume& solid, const volume::Flow& flow,
                                 std::span<const flow::Fracture> conduits, const volume::Plume* plume,
                                 const model::Model& model, double reach) {
  const volume::Block& block = solid.block;
  const bool is_step = model.transport.is_step();
  const std::vector<bool> flows = openings_with_flow(flow);
  std::vector<Outlet> outlets;
  std::vector<std::size_t> outlet_of;  // by opening
  for (int i = 0; i < block.openings(); ++i) {
    outlet_of.push_back(outlets.size());
    if (!block.is_open(i)) continue;
    Outlet& outlet = outlets.emplace_back(Outlet{block.name(i), 0 - flow.net_inflow[i]});
    if (block.is_well(i)) {
      outlet.pressure = block.pressure(i).value_or(flow.opening_pressure[i]);
      outlet.meets_flowing_fracture = flows[i];
    }
    if (plume == nullptr) continue;
    outlet.arrivals.emplace();
    if (may_pass(block, flow.openings, i, -1))
      add_arrivals(outlet, plume->curve.outlets[i], plume->leaving[i], is_step);
  }
  for (std::size_t i = 0; i < solid.observers.size(); ++i) {
    const volume::Observer& observer = solid.observers[i];
    Outlet& outlet = observer.opening >= 0 ? outlets[outlet_of[observer.opening]]
                                           : outlets.emplace_back(observe_along(observer, flow, conduits, reach));
    if (plume == nullptr || plume->curve.observers.empty()) continue;
    add_arrivals(outlet, plume->curve.observers[i], 1, is_step);
    outlet.arrivals = transport::Arrivals{.quantiles = plume->curve.observers[i].quantiles};  // it takes nothing out
  }
  for (Outlet& outlet : outlets) {
    if (outlet.pressure) outlet.head = model.fluid().head(*outlet.pressure);
  }
  return outlets;
}

}  // namespace kluft::simulation

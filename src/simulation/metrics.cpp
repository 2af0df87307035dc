#include "simulation/metrics.hpp"

namespace kluft::simulation {
namespace {

using enum Metric::Role;
using enum Metric::Depends;
using Value = std::optional<double>;
constexpr Value none;

double mass_balance_error(const Result& r) {
  return r.transport ? std::max(r.flow.field.imbalance, r.transport->response.mass_balance_error)
                     : r.flow.field.imbalance;
}

const std::vector<Metric> table{
    {"discharge", "m2/s", result, on_mesh, "all water that enters",
     [](const Result& r) -> Value { return r.flow.field.discharge; }},
    {"effective_permeability", "m2", result, on_mesh, "of a uniform block that passes as much",
     [](const Result& r) -> Value { return r.effective_permeability; }},
    {"permeability_xx", "m2", result, on_mesh, "of the equivalent tensor",
     [](const Result& r) -> Value { return r.permeability ? Value(r.permeability->xx) : none; }},
    {"permeability_xy", "m2", result, on_mesh, "of the equivalent tensor",
     [](const Result& r) -> Value { return r.permeability ? Value(r.permeability->xy) : none; }},
    {"permeability_yy", "m2", result, on_mesh, "of the equivalent tensor",
     [](const Result& r) -> Value { return r.permeability ? Value(r.permeability->yy) : none; }},
    {"pore_volume", "m2", result, on_mesh, "of matrix and fractures, without sorption",
     [](const Result& r) -> Value { return r.pore_volume; }},
    {"trace_length", "m", result, on_mesh, "inside the domain, after repair",
     [](const Result& r) -> Value { return r.repair.length_after; }},
    {"mean_arrival", "s", result, on_mesh_and_steps, "of all solute that ever arrives",
     [](const Result& r) -> Value { return r.transport ? Value(r.transport->mean_arrival) : none; }},
    {"arrival_std", "s", result, on_mesh_and_steps, "the standard deviation of its arrival",
     [](const Result& r) -> Value { return r.transport ? Value(r.transport->arrival_std) : none; }},
    {"peak_arrival", "s", result, on_mesh_and_steps, "when the flux out is highest",
     [](const Result& r) -> Value { return r.transport ? Value(r.transport->peak.time) : none; }},
    {"peak_flux", "kg/s", result, on_mesh_and_steps, "the highest flux out",
     [](const Result& r) -> Value { return r.transport ? Value(r.transport->peak.flux) : none; }},
    {"t05", "s", result, on_mesh_and_steps, "by which 5 % of it has left",
     [](const Result& r) -> Value { return r.transport ? Value(r.transport->quantiles[0]) : none; }},
    {"t50", "s", result, on_mesh_and_steps, "by which half of it has left",
     [](const Result& r) -> Value { return r.transport ? Value(r.transport->quantiles[1]) : none; }},
    {"t95", "s", result, on_mesh_and_steps, "by which 95 % of it has left",
     [](const Result& r) -> Value { return r.transport ? Value(r.transport->quantiles[2]) : none; }},
    {"recovered_mass", "1", result, on_mesh_and_steps, "the share of what has entered that has left by the last time",
     [](const Result& r) -> Value { return r.transport ? Value(r.transport->recovered_mass) : none; }},
    {curve_name, "kg/s", result, on_mesh_and_steps, "the flux of solute out, at each time",
     [](const Result&) { return none; }},
    {"xf", "1", result, on_nothing, "the mean number of fractures that a fracture meets",
     [](const Result& r) -> Value { return r.clusters ? Value(r.clusters->xf) : none; }},
    {"clusters", "1", result, on_nothing, "the number of connected groups of fractures",
     [](const Result& r) -> Value { return r.clusters ? Value(r.clusters->count) : none; }},
    {"largest_cluster", "1", result, on_nothing, "its share of the trace length",
     [](const Result& r) -> Value { return r.clusters ? Value(r.clusters->largest) : none; }},
    {"percolates_x", "1", result, on_nothing, "1 if a cluster joins left and right, else 0",
     [](const Result& r) -> Value { return r.clusters ? Value(r.clusters->percolate_x) : none; }},
    {"percolates_y", "1", result, on_nothing, "1 if a cluster joins bottom and top, else 0",
     [](const Result& r) -> Value { return r.clusters ? Value(r.clusters->percolate_y) : none; }},
    {"vertices", "1", diagnostic, on_mesh, "of the mesh", [](const Result& r) -> Value { return r.vertices(); }},
    {"mass_balance_error", "1", diagnostic, on_mesh, "of water or solute, whichever is worse",
     [](const Result& r) -> Value { return mass_balance_error(r); }},
    {"discharge_error", "1", diagnostic, on_mesh, "a bound on the relative error of the discharge",
     [](const Result& r) -> Value { return r.flow.error; }},
    {"breakthrough_error", "1", diagnostic, on_nothing,
     "the largest of any cumulative curve, as a share of the injected mass",
     [](const Result& r) -> Value { return r.transport ? Value(r.transport->errors.curve) : none; }},
    {"concentration_error", "1", diagnostic, on_nothing, "the largest at an observer, as a share of its peak",
     [](const Result& r) -> Value {
       return r.transport && !r.transport->observers.empty() ? Value(r.transport->errors.concentration) : none;
     }},
    {"t05_error", "1", diagnostic, on_nothing, "its relative error",
     [](const Result& r) -> Value { return r.transport ? Value(r.transport->errors.quantiles[0]) : none; }},
    {"t50_error", "1", diagnostic, on_nothing, "its relative error",
     [](const Result& r) -> Value { return r.transport ? Value(r.transport->errors.quantiles[1]) : none; }},
    {"t95_error", "1", diagnostic, on_nothing, "its relative error",
     [](const Result& r) -> Value { return r.transport ? Value(r.transport->errors.quantiles[2]) : none; }},
    {"solver/particles", "1", diagnostic, on_nothing, "that were followed",
     [](const Result& r) -> Value { return r.transport ? Value(r.transport->response.particles) : none; }},
    {"solver/time_steps", "1", diagnostic, on_nothing, "that the scheme took, or its solves",
     [](const Result& r) -> Value { return r.transport ? Value(r.transport->response.steps) : none; }},
    {"solver/lowest_concentration", "1", diagnostic, on_nothing, "anywhere, under a unit step",
     [](const Result& r) -> Value { return r.transport ? Value(r.transport->response.lowest) : none; }},
    {"solver/highest_concentration", "1", diagnostic, on_nothing, "anywhere, under a unit step",
     [](const Result& r) -> Value { return r.transport ? Value(r.transport->response.highest) : none; }},
    {"repair/points_merged", "1", diagnostic, on_nothing, "into another point",
     [](const Result& r) -> Value { return r.repair.points_merged; }},
    {"repair/points_joined", "1", diagnostic, on_nothing, "to a trace",
     [](const Result& r) -> Value { return r.repair.points_joined; }},
    {"repair/points_on_boundary", "1", diagnostic, on_nothing, "put onto the outline",
     [](const Result& r) -> Value { return r.repair.points_on_boundary; }},
    {"repair/traces_outside", "1", diagnostic, on_nothing, "with nothing inside the domain",
     [](const Result& r) -> Value { return r.repair.traces_outside; }},
    {"repair/traces_too_short", "1", diagnostic, on_nothing, "collapsed by snapping",
     [](const Result& r) -> Value { return r.repair.traces_too_short; }},
    {"repair/traces_absorbed", "1", diagnostic, on_nothing, "lying wholly on other traces",
     [](const Result& r) -> Value { return r.repair.traces_absorbed; }},
    {"repair/retries", "1", diagnostic, on_nothing, "attempts at meshing that failed",
     [](const Result& r) -> Value { return r.mesh_failures.size(); }},
    {"repair/snap", "m", diagnostic, on_nothing, "the snap distance that was used",
     [](const Result& r) -> Value { return r.repair.snap; }},
    {"repair/length_before", "m", diagnostic, on_nothing, "of the traces inside the domain",
     [](const Result& r) -> Value { return r.repair.length_before; }},
    {"repair/merged_length", "m", diagnostic, on_nothing, "of trace that came to lie on another",
     [](const Result& r) -> Value { return r.repair.merged_length; }},
    {"repair/length_change", "m", diagnostic, on_nothing, "gained by snapping",
     [](const Result& r) -> Value { return r.repair.length_after + r.repair.merged_length - r.repair.length_before; }},
};

const std::vector<OutletMetric> outlet_table{
    {"discharge", "m2/s", "out of the rock, less what enters there",
     [](const Outlet& o) -> Value { return o.discharge; }},
    {"pressure", "Pa", "in a well or at a point", [](const Outlet& o) -> Value { return o.pressure; }},
    {"head", "m", "the same as a height of water", [](const Outlet& o) -> Value { return o.head; }},
    {"connected", "1", "1 if the well meets a fracture that carries water, else 0",
     [](const Outlet& o) -> Value { return o.meets_flowing_fracture ? Value(*o.meets_flowing_fracture) : none; }},
    {"recovered_mass", "1", "the share of what has entered that has left here by the last time",
     [](const Outlet& o) -> Value { return o.arrivals ? Value(o.arrivals->recovered_mass) : none; }},
    {"t05", "s", "by which 5 % of all that comes here has come",
     [](const Outlet& o) -> Value { return o.arrivals ? Value(o.arrivals->quantiles[0]) : none; }},
    {"t50", "s", "by which half has",
     [](const Outlet& o) -> Value { return o.arrivals ? Value(o.arrivals->quantiles[1]) : none; }},
    {"t95", "s", "by which 95 % has",
     [](const Outlet& o) -> Value { return o.arrivals ? Value(o.arrivals->quantiles[2]) : none; }},
    {"peak_concentration", "kg/m3", "of the water that leaves or passes",
     [](const Outlet& o) -> Value { return o.arrivals ? Value(o.peak_concentration) : none; }},
};

}  // namespace

std::span<const Metric> metrics() { return table; }
std::span<const OutletMetric> outlet_metrics() { return outlet_table; }

const Metric* find_metric(std::string_view name) {
  for (const std::span<const Metric> list : {metrics(), volume_metrics()}) {
    const auto found =
        std::find_if(list.begin(), list.end(), [&](const Metric& metric) { return metric.name == name; });
    if (found != list.end()) return &*found;
  }
  return nullptr;
}

}  // namespace kluft::simulation

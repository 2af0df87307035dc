#include "study/flow/records.hpp"

#include "core/side_names.hpp"
#include "flow/measures.hpp"
#include "simulation/metrics.hpp"
#include "study/flow/volume_records.hpp"

namespace kluft::study {
namespace {

constexpr std::size_t azimuth_count = 36;
double azimuth(std::size_t i) { return 180.0 * static_cast<double>(i) / azimuth_count; }

void add_place(const std::string& path, const mesh::Bore& bore, Record& record) {
  const auto [a, b] = bore.axis;
  record.set(path, {a.x, a.y, b.x, b.y, bore.radius}, "m", {{"x0_y0_x1_y1_radius", 5}});
}

std::vector<Segment> edges_of(const flow::Boundary& boundary, int opening) {
  std::vector<Segment> edges;
  for (std::size_t i = 0; i < boundary.pieces.size(); ++i) {
    if (boundary.pieces[i].condition == opening) edges.push_back(boundary.outline[i]);
  }
  return edges;
}

void add_edges(const std::string& path, const std::vector<Segment>& edges, Record& record) {
  std::vector<double> ends;
  for (const auto& [a, b] : edges) ends.insert(ends.end(), {a.x, a.y, b.x, b.y});
  const std::string rows = path.substr(path.rfind('/') + 1) + "_edge";
  if (!ends.empty()) record.set(path, ends, "m", {{rows, edges.size()}, {"x0_y0_x1_y1", 4}});
}

void add_places(const model::Section& section, Record& record) {
  for (const flow::Well& well : section.boundary.wells) add_place("geometry/wells/" + well.name, well.bore, record);
  for (const auto& [name, place, is_well] : section.sites.observers) {
    if (const auto* bore = std::get_if<mesh::Bore>(&place))
      add_place((is_well ? "geometry/wells/" : "geometry/points/") + name, *bore, record);
  }
  for (int i = 0; i < section.boundary.opening_of_well(0); ++i) {
    const std::string& name = section.boundary.openings[i].name;
    if (!names_side(name)) add_edges("geometry/stretches/" + name, edges_of(section.boundary, i), record);
  }
  // The source as edges, of which that of a point has no length.
  std::vector<Segment> edges;
  const transport::Place& source = section.sites.source;
  if (const auto* region = std::get_if<Region>(&source)) edges = region->edges();
  if (const auto* bore = std::get_if<mesh::Bore>(&source)) edges = {bore->axis};
  if (const auto* opening = std::get_if<transport::AtOpening>(&source))
    edges = edges_of(section.boundary, opening->number);
  add_edges("geometry/source", edges, record);
}

void add_snapshots(const std::vector<transport::Snapshot>& snapshots, Record& record) {
  const auto by_row = [&](std::vector<double> transport::Snapshot::*part) {
    std::vector<double> values;
    for (std::size_t i = 0; i < (snapshots.front().*part).size(); ++i) {
      for (const transport::Snapshot& snapshot : snapshots) values.push_back((snapshot.*part)[i]);
    }
    return values;
  };
  record.set_rows("fields/concentration", by_row(&transport::Snapshot::matrix), "kg/m3", snapshots.size());
  record.set_rows("fields/line_concentration", by_row(&transport::Snapshot::fracture), "kg/m3", snapshots.size());
}

void add_curve(const std::string& path, const std::vector<double>& values, const char* units, Record& record) {
  if (!values.empty()) record.set(path, values, units, {{"time", values.size()}});
}

}  // namespace

Record to_record(std::span<const simulation::Outlet> outlets, bool is_volume) {
  Record record;
  for (const simulation::Outlet& outlet : outlets) {
    const std::string group = "outlets/" + outlet.name + "/";
    for (const simulation::OutletMetric& metric : simulation::outlet_metrics()) {
      const char* units = is_volume ? simulation::volume_units(metric.name, metric.units) : metric.units;
      if (const auto value = metric.of(outlet)) record.set(group + metric.name, *value, units);
    }
    if (!outlet.arrivals) continue;
    add_curve(group + simulation::curve_name, outlet.arrivals->flux, "kg/s", record);
    add_curve(group + "cumulative", outlet.arrivals->cumulative, "kg", record);
    add_curve(group + "concentration", outlet.concentration, "kg/m3", record);
  }
  return record;
}

Record to_record(const model::Section& section, const model::Model& model) {
  if (section.volume) return to_record(*section.volume, section.mesh.size, model);
  Record record;
  const network::Section& plane = section.plane;
  for (const auto& [name, v] : {std::pair{"origin", plane.origin}, {"right", plane.right}, {"up", plane.up}}) {
    record.set(std::string("geometry/") + name, {v.x, v.y, v.z}, name == std::string("origin") ? "m" : "1",
               {{"xyz", 3}});
  }
  std::vector<double> outline;
  for (const auto& [a, b] : plane.region.edges()) outline.insert(outline.end(), {a.x, a.y, b.x, b.y});
  record.set("geometry/outline", outline, "m", {{"edge", outline.size() / 4}, {"x0_y0_x1_y1", 4}});
  record.set("geometry/mesh_size", section.mesh.size, "m");
  for (const model::Probe& probe : section.probes) {
    const std::string group = "probes/" + probe.name + "/";
    std::vector<double> distance;
    std::vector<double> xy;
    for (const Vec2 p : probe.points) {
      distance.push_back(norm(p - probe.points.front()));
      xy.insert(xy.end(), {p.x, p.y});
    }
    record.set_list(group + "distance", distance, "m");
    record.set(group + "points", xy, "m", {{"distance", distance.size()}, {"xy", 2}});
  }
  add_places(section, record);
  if (model.permeability_tensor) {
    std::vector<double> azimuths(azimuth_count);
    for (std::size_t i = 0; i < azimuth_count; ++i) azimuths[i] = azimuth(i);
    record.set_list("azimuth", azimuths, "degree");
  }
  if (model.has_transport() && !model.transport.snapshots.empty()) {
    record.set_list("fields/snapshot_time", model.transport.snapshots, "s");
  }
  return record;
}

Record to_record(const simulation::Result& result, const model::Section& section) {
  Record record{.warnings = result.warnings};
  for (const simulation::Metric& metric : result.volume ? simulation::volume_metrics() : simulation::metrics()) {
    if (const auto value = metric.of(result)) record.set(metric.name, *value, metric.units);
  }
  for (const std::string& failure : result.mesh_failures) record.texts["repair/failures"] += failure + '\n';
  for (std::size_t i = 0; i < section.probes.size(); ++i) {
    const std::vector<double>& pressures = result.probe_pressures[i];
    record.set("probes/" + section.probes[i].name + "/pressure", pressures, "Pa", {{"distance", pressures.size()}});
  }
  if (result.permeability) {
    std::vector<double> directional(azimuth_count);
    for (std::size_t i = 0; i < azimuth_count; ++i)
      directional[i] = flow::directional_permeability(*result.permeability, azimuth(i));
    record.set("directional_permeability", directional, "m2", {{"azimuth", azimuth_count}});
  }
  record.merge("", to_record(result.outlets, result.volume.has_value()));
  record.set("timings/mesh", result.seconds.mesh, "s");
  record.set("timings/refine", result.seconds.refine, "s");
  record.set("timings/flow", result.seconds.flow, "s");
  if (!result.transport) return record;

  record.set("timings/transport", result.seconds.transport, "s");
  const simulation::Metric& curve = *simulation::find_metric(simulation::curve_name);
  add_curve(curve.name, result.transport->flux, curve.units, record);
  add_curve("cumulative", result.transport->cumulative, "kg", record);
  if (!result.transport->response.snapshots.empty()) add_snapshots(result.transport->response.snapshots, record);
  return record;
}

Record to_record(const flow::Solution& flow, const flow::Medium& rock, std::span<const network::Trace> traces) {
  const mesh::Mesh& mesh = flow.mesh;
  const flow::Field& field = flow.field;
  Record record;
  const auto set = [&](const std::string& name, int rows, std::size_t columns, const char* units, auto value) {
    std::vector<double> values;
    values.reserve(rows * columns);
    for (int row = 0; row < rows; ++row) {
      for (int column = 0; column < static_cast<int>(columns); ++column) values.push_back(value(row, column));
    }
    record.set_rows(name, std::move(values), units, columns);
  };
  const auto part = [](Vec2 v, int axis) { return axis == 0 ? v.x : v.y; };
  set("points", static_cast<int>(mesh.points.size()), 2, "m",
      [&](int v, int k) { return part(mesh.origin + mesh.points[v], k); });

  const int triangles = mesh.triangles();
  set("triangles", triangles, 3, "1", [&](int t, int k) { return mesh.vertex[3 * t + k]; });
  set("zone", triangles, 1, "1", [&](int t, int) { return mesh.zone[t]; });
  set("pressure", triangles, 3, "Pa", [&](int t, int k) {
    return rock.permeability[mesh.zone[t]].xx > 0 ? field.pressure[field.volumes.of_corner[3 * t + k]] : not_a_number;
  });
  set("velocity", triangles, 2, "m/s", [&](int t, int k) { return part(field.velocity[t], k); });

  const int lines = mesh.line_count();
  const auto on_fractures = [&](auto value) {
    return [&mesh, value](int i, int k) {
      return mesh.lines[i].is_fracture() ? static_cast<double>(value(i, k)) : not_a_number;
    };
  };
  set("lines", lines, 2, "1", [&](int i, int k) { return mesh.lines[i].end(k); });
  set("line_on_outline", lines, 1, "1", [&](int i, int) { return mesh.lines[i].is_boundary() ? 1 : 0; });
  set("line_fracture", lines, 1, "1", on_fractures([&](int i, int) { return traces[mesh.lines[i].trace].id; }));
  set("line_aperture", lines, 1, "m",
      on_fractures([&](int i, int) { return rock.fractures[mesh.lines[i].trace].aperture; }));
  set("line_pressure", lines, 2, "Pa",
      on_fractures([&](int i, int k) { return field.pressure[field.volumes.of_line[i][k]]; }));
  set("line_flow", lines, 1, "m2/s", on_fractures([&](int i, int) { return field.fracture_flow[i]; }));
  return record;
}

}  // namespace kluft::study

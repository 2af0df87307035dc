#include "study/flow/volume_records.hpp"

namespace kluft::study {

Record to_record(const model::Volume& solid, double mesh_size, const model::Model& model) {
  Record record;
  const auto [min, max] = solid.block.box;
  record.set("geometry/box", {min.x, min.y, min.z, max.x, max.y, max.z}, "m", {{"x0_y0_z0_x1_y1_z1", 6}});
  record.set("geometry/mesh_size", mesh_size, "m");
  const auto add_path = [&](const std::string& name, const std::vector<Vec3>& path) {
    std::vector<double> xyz;
    for (const Vec3 point : path) xyz.insert(xyz.end(), {point.x, point.y, point.z});
    if (!path.empty()) record.set("outlets/" + name + "/path", xyz, "m", {{"path_point", path.size()}, {"xyz", 3}});
  };
  for (const volume::Well& well : solid.block.wells) add_path(well.name, well.path);
  for (const volume::Observer& observer : solid.observers) add_path(observer.name, observer.path);
  if (model.has_transport() && !model.transport.snapshots.empty()) {
    record.set_list("fields/snapshot_time", model.transport.snapshots, "s");
  }
  return record;
}

Record to_record(const simulation::VolumeResult& result) {
  const volume::Flow& flow = result.flow;
  const volume::Mesh& mesh = flow.mesh;
  const auto append = [](std::vector<double>& values, Vec3 v) { values.insert(values.end(), {v.x, v.y, v.z}); };
  std::vector<double> points;
  for (const Vec3 point : mesh.points) append(points, mesh.origin + point);
  std::vector<double> id(mesh.triangles());
  std::vector<double> aperture(mesh.triangles());
  std::vector<double> velocity;
  for (int t = 0; t < mesh.triangles(); ++t) {
    id[t] = static_cast<double>(result.ids[mesh.fracture[t]]);
    aperture[t] = result.conduits[mesh.fracture[t]].aperture;
    append(velocity, flow.flux(t) / aperture[t]);
  }
  Record record;
  record.set_rows("points", std::move(points), "m", 3);
  record.set_rows("pressure", flow.pressure, "Pa");
  record.set_rows("triangles", {mesh.vertex.begin(), mesh.vertex.end()}, "1", 3);
  record.set_rows("fracture", std::move(id), "1");
  record.set_rows("aperture", std::move(aperture), "m");
  record.set_rows("velocity", std::move(velocity), "m/s", 3);
  if (result.snapshots > 0) record.set_rows("concentration", result.concentration, "kg/m3", result.snapshots);
  return record;
}

}  // namespace kluft::study

#include "case/model.hpp"

#include <fmt/format.h>

#include "case/boundary.hpp"
#include "case/fluid.hpp"
#include "case/located.hpp"
#include "case/network.hpp"
#include "case/rock.hpp"
#include "case/sections.hpp"
#include "case/transport.hpp"
#include "case/volume.hpp"
#include "case/wells.hpp"

namespace kluft::cases {
namespace {

using model::Probe;
using network::Section;

void keep_chosen(const CaseTable& flow, bool has_volume, std::vector<Section>& sections) {
  if (!flow.has("sections")) return;
  const std::vector<std::string> names = flow.texts("sections");
  for (const std::string& name : names) {
    if (has_volume && name == model::volume_name) continue;
    if (std::none_of(sections.begin(), sections.end(), [&](const Section& section) { return section.name == name; })) {
      flow.fail("sections", fmt::format("there is no section \"{}\"", name));
    }
  }
  std::erase_if(sections,
                [&](const Section& section) { return std::count(names.begin(), names.end(), section.name) == 0; });
}

flow::TensorSides read_tensor_sides(const CaseTable& table, const std::vector<model::Section>& sections) {
  if (!table.has("tensor_sides")) return flow::TensorSides::linear;
  const std::string name = table.choice("tensor_sides", {"linear", "periodic", "no-flow"});
  using enum flow::TensorSides;
  const flow::TensorSides sides = name == "linear" ? linear : name == "periodic" ? periodic : no_flow;
  for (const model::Section& section : sections) {
    if (flow::suits(section.boundary, sides)) continue;
    table.fail("tensor_sides", fmt::format("the outline of \"{}\" must {} for this", section.plane.name,
                                           sides == periodic ? "be a rectangle along x and y" : "have four sides"));
  }
  return sides;
}

std::optional<double> read_tolerance(const CaseTable& table, bool by_default) {
  if (!by_default || table.has("size") || table.edition() == 1)
    return table.maybe_number("tolerance", model::tolerance_range);
  return table.number_or("tolerance", model::default_tolerance, model::tolerance_range);
}

mesh::Settings read_mesh(const CaseTable& root, const Region& region, const flow::Boundary& boundary, bool is_adapted) {
  const CaseTable table = root.table("mesh");
  const bool is_recent = is_adapted && table.edition() > 1;
  mesh::Settings settings =
      read_mesh_settings(root, model::default_size(region, is_recent), model::safe_snap(region, boundary));
  settings.follows_traces = is_recent && !table.has("size");
  located(table, "snap", [&] { model::check_snap(region, boundary, settings.snap); });
  return settings;
}

std::vector<Probe> read_probes(const std::vector<CaseTable>& tables, const Section& section, double reach) {
  std::vector<Probe> probes;
  for (const CaseTable& table : tables) {
    Probe probe{table.name_or("name", fmt::format("probe-{}", probes.size() + 1))};
    if (std::any_of(probes.begin(), probes.end(), [&](const Probe& other) { return other.name == probe.name; })) {
      table.fail("name", "another probe has this name");
    }
    const Segment line{table.vec2("from"), table.vec2("to")};
    const std::int64_t count = table.integer_or("points", 101, {1, 1e6});
    for (std::int64_t i = 0; i < count; ++i) {
      probe.points.push_back(
          line.at(static_cast<double>(i) / static_cast<double>(std::max<std::int64_t>(count - 1, 1))));
    }
    const auto is_inside = [&](Vec2 p) { return section.region.contains(p) || section.region.near_boundary(p, reach); };
    if (std::none_of(probe.points.begin(), probe.points.end(), is_inside)) {
      table.fail("from", fmt::format("the probe lies outside section \"{}\"", section.name));
    }
    probes.push_back(std::move(probe));
  }
  return probes;
}

model::Section read_section_model(const CaseTable& root, const Section& section, std::span<const Section> all,
                                  bool needs_porosity, bool is_adapted) {
  const CaseTable matrix = root.table("matrix");
  const Fluid fluid = read_fluid(root);
  // Read before the aggregate: GCC 12 destroys a nested one twice if a later initialiser throws.
  const Matrix material = read_matrix(matrix, fluid, needs_porosity);
  const flow::Boundary boundary = read_boundary(root, section, all);
  const mesh::Settings mesh = read_mesh(root, section.region, boundary, is_adapted);
  model::Section model{section, {section.region, boundary.outline}, {material}, boundary, mesh};
  for (const CaseTable& zone : tables_for(matrix, "zones", section, all)) {
    const Ring ring = read_ring(zone);
    model.geometry.zones.push_back(located(zone, "polygon", [&] { return Region(ring); }));
    model.matrix.push_back(read_matrix(zone, fluid, needs_porosity, &material));
    if (!model.geometry.zones.back().bounds().overlaps(section.region.bounds())) {
      zone.fail("", fmt::format("the zone lies outside section \"{}\"", section.name));
    }
    if (model.geometry.zones.size() > model::most_zones) zone.fail("", "the limit is 30,000 zones");
  }
  model.probes = read_probes(tables_for(root, "probes", section, all), section, model.mesh.snap);
  located(root.table("mesh"), "size", [&] { check_mesh_size(model, model.mesh.size); });
  return model;
}

}  // namespace

mesh::Settings read_mesh_settings(const CaseTable& root, double usual_size, double usual_snap) {
  const CaseTable table = root.table("mesh");
  mesh::Settings settings;
  // These two defaults differ between sections, so they are stored with each section rather than with the case.
  settings.size = table.maybe_number("size", positive).value_or(usual_size);
  settings.snap = table.maybe_number("snap", positive).value_or(usual_snap);
  settings.time_limit = table.maybe_number("time_limit", {0, 1e6, true});
  if (solves_volume(root)) settings.max_vertices = 3e6;  // each takes three times the memory of a section's
  settings.max_vertices = table.number_or("max_vertices", settings.max_vertices, {100, 1e8});
  return settings;
}

model::Model read_model(const CaseTable& root, std::vector<Section> sections, bool adapts_by_default, Notes& notes,
                        const Box3& box) {
  const CaseTable flow = root.table("flow");
  const bool has_volume = solves_volume(root);
  keep_chosen(flow, has_volume, sections);
  if (has_volume && !(box.size().z > 0)) flow.fail("dimension", "3 needs a 3D network, and this one is 2D");
  if (sections.empty() && !has_volume) {
    root.fail("sections",
              "flow in a 3D network is solved on sections, or in the network itself; add [[sections]] with from = [x, "
              "y] and to = [x, y], or flow.dimension = 3");
  }
  for (const char* key : {"west", "east", "south", "north", "patches"}) {
    if (!has_volume && root.table("boundary").has(key)) {
      root.table("boundary").fail(key, "this needs flow.dimension = 3; a section has left, right, bottom and top");
    }
  }
  const Fluid fluid = read_fluid(root);
  model::Model model{.fractures = read_fractures(root.table("fractures"), fluid),
                     .viscosity = fluid.viscosity,
                     .density = fluid.density,
                     .tolerance = read_tolerance(root.table("mesh"), adapts_by_default),
                     .permeability_tensor = flow.flag_or("permeability_tensor", flow.has("tensor_sides")),
                     .seed = read_seed(root)};
  const CaseTable transport = root.table("transport");
  model.transport = read_transport(transport, model::sampling_share * model.tolerance.value_or(0), notes);
  model.axis = read_time_axis(transport, model.transport);
  model.estimates_curve_error =
      (root.edition() > 1 || transport.has("estimate_error")) && transport.flag_or("estimate_error", true);
  for (const Section& plane : sections) {
    model::Section section =
        read_section_model(root, plane, sections, model.has_transport(), model.tolerance.has_value());
    read_places(root, model, sections, section);
    if (!root.table("mesh").has("snap") && section.mesh.snap < default_snap(plane.region)) {
      notes.warnings.push_back(
          fmt::format("section \"{}\" is snapped at {:g} m, to keep its smallest hole or condition", plane.name,
                      section.mesh.snap));
    }
    located(root.table("mesh"), "tolerance", [&] { limit_size_for_fronts(model, section); });
    for (std::string& warning : warnings_on(section)) notes.warnings.push_back(std::move(warning));
    model.sections.push_back(std::move(section));
  }
  if (model.permeability_tensor) model.tensor_sides = read_tensor_sides(flow, model.sections);
  if (has_volume) model.sections.push_back(read_volume(root, box, model, notes));
  return model;
}

}  // namespace kluft::cases

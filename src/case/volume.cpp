#include "case/volume.hpp"

#include <fmt/format.h>

#include "case/boundary.hpp"
#include "case/located.hpp"
#include "case/model.hpp"
#include "case/network.hpp"
#include "case/rock.hpp"
#include "case/wells.hpp"

namespace kluft::cases {
namespace {

volume::Condition read_side(const CaseTable& root, const CaseTable& table, bool is_top) {
  const auto [key, kind, factor] = read_condition_kind(root, table);
  if (key.empty()) return {};
  if (table.is_array(key)) table.fail(key, "on the volume it is one number, and varies by gradient = [gx, gy, gz]");
  if (key == "recharge" && !is_top) table.fail(key, "it falls on the whole top; elsewhere use inflow");
  const double value = factor * table.number(key);
  return {kind, value, table.has("gradient") ? factor * gradient_table(table, key).vec3("gradient") : Vec3{},
          key == "recharge"};
}

void read_sides(const CaseTable& root, model::Volume& solid) {
  const CaseTable table = root.table("boundary");
  for (int side = 0; side < volume::side_count; ++side) {
    const char* name = volume::side_names[side];
    if (table.is_text(name)) {
      table.choice(name, {"closed"});
    } else if (table.has(name)) {
      solid.block.sides[side] = read_side(root, table.table(name), side == volume::top_side);
    }
  }
  for (const CaseTable& item : table.tables("patches")) {
    const std::string name = item.name_or("name", fmt::format("patch-{}", solid.block.patches.size() + 1));
    const Box3 extent{read_point(item, "min", 3), read_point(item, "max", 3)};
    const volume::Condition condition = read_side(root, item, false);
    located(item, "", [&] { add_patch(solid, {name, 0, extent, condition}); });
  }
}

std::vector<Vec3> read_path(const CaseTable& table, const Box3& box) {
  const std::string_view key = at_most_one(table, {"at", "path"}) == "path" ? "path" : "at";
  if (!table.is_array_of_arrays(key)) {
    if (table.width(key) != 2) return {read_point(table, key, 3)};
    const Vec2 at = table.vec2(key);
    return {{at.x, at.y, box.min.z}, {at.x, at.y, box.max.z}};
  }
  std::vector<Vec3> path;
  for (const std::vector<double>& row : table.rows(key, 3)) path.push_back({row[0], row[1], row[2]});
  if (path.empty()) table.fail(key, "it has no points");
  return path;
}

// The tables of an array that are the volume's.
std::vector<CaseTable> own_tables(const CaseTable& root, std::string_view key, const model::Model& model) {
  std::vector<CaseTable> tables = root.tables(key);
  if (!model.sections.empty())
    std::erase_if(tables, [&](const CaseTable& item) { return !lies_in_volume(root, key, item); });
  for (const CaseTable& table : tables) {
    if (table.has("section") && table.text("section") != model::volume_name) {
      table.fail("section", "with three coordinates, or without [[sections]], it lies in \"volume\"");
    }
  }
  return tables;
}

void read_wells_and_source(const CaseTable& root, const model::Model& model, double snap, model::Volume& solid) {
  std::size_t number = 0;
  for (const CaseTable& table : own_tables(root, "wells", model)) {
    const model::Well driven = read_well_drive(table, ++number, model.fluid());
    const std::vector<Vec3> path = read_path(table, solid.block.box);
    located(table, "", [&] {
      add_well(solid, {driven.name, path, driven.radius, driven.rate, driven.pressure}, snap);
    });
  }
  number = 0;
  for (const CaseTable& table : own_tables(root, "points", model)) {
    const std::string name = table.name_or("name", fmt::format("point-{}", ++number));
    const Vec3 point = read_point(table, "at", 3);
    located(table, "", [&] { add_well(solid, {name, {point}}, snap); });
  }
  located(root, root.has("wells") && !root.has("boundary") ? "wells" : "boundary",
          [&] { model::check_rates(solid.block); });

  const CaseTable source = root.table("transport").table("source");
  if (source.is_table("at")) {
    const Box3 region = read_box(source.table("at"));
    if (region.size().z == 0) source.fail("at", "in the volume, min and max are three numbers each");
    solid.origin = region;
  } else if (source.is_array("at")) {
    solid.origin = std::vector{read_point(source, "at", 3)};
  } else if (source.has("at")) {
    const std::string name = source.text("at");
    located(source, "at", [&] { place_source(solid, name); });
  }
  located(source, "at", [&] { check_source(solid, model.transport, snap); });
}

Matrix read_tight_matrix(const CaseTable& root, const model::Model& model) {
  const CaseTable table = root.table("matrix");
  const Matrix matrix = read_matrix(table, model.fluid(), false);
  if (matrix.permeability.xx > 0) {
    table.fail(table.has("permeability") ? "permeability" : "hydraulic_conductivity",
               "with flow.dimension = 3 the matrix carries no flow, so this must be 0. For a permeable matrix, solve "
               "[[sections]] without flow.dimension");
  }
  for (const CaseTable& zone : table.tables("zones")) {
    if (!zone.has("section"))
      zone.fail("", "the volume has one matrix, so a zone must name the section that it lies in");
  }
  return read_matrix(table, model.fluid(), model.has_transport());
}

// What no part of the case would use.
void refuse_keys_of_sections(const CaseTable& root, const model::Model& model) {
  const CaseTable boundary = root.table("boundary");
  for (const char* key : {"left", "right", "stretches"}) {
    if (boundary.has(key)) {
      boundary.fail(key, "this is for [[sections]]; the volume has west, east, south, north, bottom, top and patches");
    }
  }
  if (root.has("probes")) root.fail("probes", "they lie in [[sections]]; the volume has [[points]]");
  if (model.permeability_tensor) {
    root.table("flow").fail("permeability_tensor",
                            "it is found for [[sections]]; the volume has its effective_permeability");
  }
  const Scheme scheme = model.transport.scheme;
  if (scheme != Scheme::none && scheme != Scheme::automatic && scheme != Scheme::particles &&
      root.table("transport").has("scheme")) {
    root.table("transport").fail("scheme", "the volume is solved with particles; other schemes are for [[sections]]");
  }
}

}  // namespace

bool solves_volume(const CaseTable& root) {
  const CaseTable flow = root.table("flow");
  return flow.has("dimension") && flow.integer("dimension", {2, 3}) == 3;
}

bool lies_in_volume(const CaseTable& root, std::string_view key, const CaseTable& item) {
  return solves_volume(root) && (item.width("at") == 3 || (key == "wells" && item.width("path") == 3) ||
                                 (item.has("section") && item.text("section") == model::volume_name));
}

model::Section read_volume(const CaseTable& root, const Box3& box, const model::Model& model, Notes& notes) {
  if (model.sections.empty()) refuse_keys_of_sections(root, model);
  for (const model::Section& section : model.sections) {
    if (section.plane.name == model::volume_name) root.fail("sections", "\"volume\" is the name of the network itself");
  }
  const Matrix matrix = read_tight_matrix(root, model);
  const CaseTable table = root.table("mesh");
  const mesh::Settings mesh =
      read_mesh_settings(root, model::default_size(box, model.tolerance.has_value()), default_snap(norm(box.size())));
  located(table, "snap", [&] { model::check_snap(box, mesh.snap); });
  model::Volume solid{{box}};
  read_sides(root, solid);
  read_wells_and_source(root, model, mesh.snap, solid);
  for (std::string& warning : warnings_on(solid, model.has_transport())) notes.warnings.push_back(std::move(warning));

  const Region plan(box.plan());
  model::Section section{{model::volume_name, plan}, {plan}};
  section.matrix = {matrix};
  section.boundary.openings = volume::openings_of(solid.block);
  section.mesh = mesh;
  section.volume = std::move(solid);
  return section;
}

}  // namespace kluft::cases

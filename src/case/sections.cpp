#include "case/sections.hpp"

#include <fmt/format.h>

#include "case/distribution.hpp"
#include "case/file_options.hpp"
#include "case/located.hpp"
#include "case/network.hpp"
#include "core/polygon.hpp"
#include "formats/network_file.hpp"

namespace kluft::cases {
namespace {

using network::Section;

Region read_domain_file(const CaseTable& root, std::vector<std::string>* notes) {
  const CaseTable table = root.table("domain");
  formats::NetworkFileOptions options = read_network_file_options(table);
  const CaseTable network = root.table("network");
  if (!options.scale && network.has("scale")) {
    options.scale = network.number("scale", positive);
    if (notes != nullptr && options.scale != 1)
      notes->emplace_back("domain.file is scaled by network.scale too; domain.scale gives its own");
  }
  if (options.crs.empty() && !table.has("scale")) options.crs = network.text_or("crs", "");
  if (network.has("traces")) {
    options.target = [&] {
      return formats::read_overlay(network.files("traces"), read_network_file_options(network)).system;
    };
  }
  return formats::read_area_file(table.file("file"), options, notes);
}

Section read_wall(const CaseTable& table, const Box3& box) {
  const Vec2 from = table.vec2("from");
  const Vec2 along = table.vec2("to") - from;
  if (!(norm(along) > 0)) table.fail("to", "must differ from `from`");
  const Vec2 z = table.has("z") ? table.vec2("z") : Vec2{box.min.z, box.max.z};
  if (z.y <= z.x) table.fail("z", "must be [bottom, top], with the top higher");
  const Vec2 right = normalized(along);
  return {"", Region(Box2{{0, z.x}, {norm(along), z.y}}), {from.x, from.y, 0}, {right.x, right.y, 0}, {0, 0, 1}};
}

Section read_rectangle(const CaseTable& table) {
  const Vec3 right = table.vec3("right");
  const Vec3 up = table.vec3("up");
  if (!(norm(cross(right, up)) > 0) || std::abs(dot(right, up)) > 1e-3 * norm(right) * norm(up)) {
    table.fail("up", "`right` and `up` are the rectangle's edges, so they must be perpendicular and not zero");
  }
  return {"", Region(Box2{{0, 0}, {norm(right), norm(up)}}), table.vec3("origin"), normalized(right),
          normalized(cross(cross(right, up), right))};
}

/// Where the section's plane cuts the box.
Ring cut_of_box(const Section& plane, const Box3& box) {
  const double reach = norm(box.centre() - plane.origin) + norm(box.size());
  const Vec3 right = reach * plane.right;
  const Vec3 up = reach * plane.up;
  const std::array sheet{plane.origin - right - up, plane.origin + right - up, plane.origin + right + up,
                         plane.origin - right + up};
  Ring ring;
  for (const Vec3 corner : clip(sheet, box)) {
    const Vec2 p = network::local_point(plane, corner);
    if (std::none_of(ring.begin(), ring.end(), [&](Vec2 q) { return norm(p - q) < 1e-9 * reach; })) ring.push_back(p);
  }
  return ring;
}

Section read_plane(const CaseTable& table, const Box3& box) {
  const auto [strike, down_dip] = plane_axes(read_pole(table, 3));
  Vec2 size{1, 1};
  if (table.has("size")) {
    const std::vector<double> sides = table.numbers("size", 2, positive);
    size = {sides[0], sides[1]};
  }
  Section section{"", Region(Box2{-0.5 * size, 0.5 * size}), table.has("centre") ? table.vec3("centre") : box.centre(),
                  strike, -down_dip};
  if (!table.has("size")) {
    const Ring ring = cut_of_box(section, box);
    if (ring.size() < 3) table.fail("centre", "the plane misses the network's box");
    section.region = Region(ring);
  }
  return section;
}

Section read_section(const CaseTable& table, const Box3& box) {
  const std::string_view form = at_most_one(table, {"from", "origin", "dip", "pole_plunge"});
  if (form.empty()) table.fail("", "a section needs from and to; or dip and dip_direction; or origin, right and up");
  Section section = form == "from"     ? read_wall(table, box)
                    : form == "origin" ? read_rectangle(table)
                                       : read_plane(table, box);
  if (table.has("polygon")) {
    const Ring ring = table.points("polygon");
    section.region = located(table, "polygon", [&] { return Region(ring); });
  }
  const auto [min, max] = section.region.bounds();
  std::vector<Vec3> corners;
  for (const Vec2 p : {min, {max.x, min.y}, max, {min.x, max.y}}) corners.push_back(network::rock_point(section, p));
  if (!(area(clip(corners, box)) > 0)) {
    table.fail("", fmt::format("the section lies outside the network's box, ({}, {}, {}) to ({}, {}, {})", box.min.x,
                               box.min.y, box.min.z, box.max.x, box.max.y, box.max.z));
  }
  return section;
}

}  // namespace

Ring read_ring(const CaseTable& table) {
  if (at_most_one(table, {"min", "polygon"}) == "polygon") return table.points("polygon");
  const Box3 box = read_box(table);
  if (box.size().z > 0) table.fail("min", "must be two numbers");
  return Region(box.plan()).rings().front();
}

std::optional<Region> read_domain(const CaseTable& root, std::vector<std::string>* notes) {
  const CaseTable table = root.table("domain");
  const std::string_view form = at_most_one(table, {"min", "polygon", "file"});
  if (form.empty()) {
    if (table.has("max") || table.has("holes")) table.fail("", "the domain needs min and max, a polygon or a file");
    return std::nullopt;
  }
  std::vector<Ring> rings =
      form == "file" ? read_domain_file(root, notes).rings() : std::vector<Ring>{read_ring(table)};
  const auto is_outline = [](const Ring& ring) { return signed_area(ring) > 0; };
  const auto parts = form == "file" ? std::count_if(rings.begin(), rings.end(), is_outline) : 1;
  if (parts > 1 && (root.has("boundary") || root.has("connectivity") || table.has("holes"))) {
    table.fail("file", fmt::format("the area has {} parts, which have no sides in common; flow, connectivity and "
                                   "domain.holes take one part at a time",
                                   parts));
  }
  if (parts > 1) return Region::enclosed_by(std::move(rings));
  for (const CaseTable& hole : table.tables("holes")) rings.push_back(read_ring(hole));
  return located(table, form, [&] { return Region(rings.front(), {rings.begin() + 1, rings.end()}); });
}

std::vector<Section> read_sections(const CaseTable& root, int dimension, const Box3& box) {
  if (dimension == 2) {
    if (root.has("sections"))
      root.fail("sections", "a 2D network has the one section \"main\", which [domain] outlines");
    return {{"main", read_domain(root).value_or(Region(box.plan()))}};
  }
  const CaseTable domain = root.table("domain");
  if (domain.has("polygon") || domain.has("file") || (domain.has("min") && domain.numbers("min").size() != 3)) {
    domain.fail("", "this outlines a 2D network; a 3D one has network.box and [[sections]]");
  }
  std::vector<Section> sections;
  for (const CaseTable& table : root.tables("sections")) {
    Section section = read_section(table, box);
    section.name = table.name_or("name", fmt::format("section-{}", sections.size() + 1));
    for (const Section& earlier : sections) {
      if (earlier.name == section.name) table.fail("name", "another section has this name");
    }
    sections.push_back(std::move(section));
  }
  return sections;
}

}  // namespace kluft::cases

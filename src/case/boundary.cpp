#include "case/boundary.hpp"

#include <fmt/format.h>

#include "case/fluid.hpp"
#include "case/located.hpp"
#include "case/volume.hpp"
#include "core/side_names.hpp"

namespace kluft::cases {
namespace {

constexpr std::pair<const char*, Side> named_sides[] = {
    {"left", Side::left}, {"right", Side::right}, {"bottom", Side::bottom}, {"top", Side::top}};

/// The way up, in the section's coordinates. A 2D model with recharge is a vertical section.
Vec2 skyward(const CaseTable& root, const network::Section& section) {
  return root.has("sections") ? Vec2{section.right.z, section.up.z} : Vec2{0, 1};
}

flow::Condition read_condition(const CaseTable& root, const CaseTable& table, const network::Section& section,
                               const flow::Stretch& stretch, std::string name) {
  flow::Condition condition{.stretch = stretch, .name = std::move(name)};
  const auto [key, kind, factor] = read_condition_kind(root, table);
  if (key.empty()) return condition;
  condition.kind = kind;
  const Vec2 values = table.is_array(key) ? table.vec2(key) : Vec2{table.number(key), table.number(key)};
  condition.start = factor * values.x;
  condition.end = factor * values.y;
  if (table.width("gradient") == 3 && solves_volume(root)) {
    const Vec3 gradient = factor * gradient_table(table, key).vec3("gradient");
    condition.gradient = {dot(gradient, section.right), dot(gradient, section.up)};
    condition.start += dot(gradient, section.origin);
    condition.end += dot(gradient, section.origin);
  } else if (table.has("gradient")) {
    condition.gradient = factor * gradient_table(table, key).vec2("gradient");
  }
  if (key == "recharge") {
    condition.skyward = skyward(root, section);
    const auto pieces = flow::lay_out(section.region, std::array{condition}).pieces;
    if (std::none_of(pieces.begin(), pieces.end(),
                     [](const flow::Boundary::Piece& piece) { return piece.is_recharge; })) {
      table.fail(key, "it falls on ground that faces up, and here none does; inflow is per area of the outline itself");
    }
  }
  return condition;
}

std::string read_stretch_name(const CaseTable& table, std::span<const flow::Condition> earlier, int number) {
  std::string name = table.has("name") ? table.name_or("name", "") : fmt::format("stretch-{}", number);
  if (names_side(name)) table.fail("name", "a side has this name");
  if (std::any_of(earlier.begin(), earlier.end(), [&](const flow::Condition& other) { return other.name == name; })) {
    table.fail("name", fmt::format("another stretch is called \"{}\"", name));
  }
  return name;
}

/// The side of the volume that a section's side faces most nearly.
const char* facing(const network::Section& section, Side side) {
  const Vec3 along = side == Side::left || side == Side::right ? section.right : section.up;
  const Vec3 outward = side == Side::left || side == Side::bottom ? -along : along;
  const std::array reach{-outward.x, outward.x, -outward.y, outward.y, -outward.z, outward.z};
  return volume::side_names[std::max_element(reach.begin(), reach.end()) - reach.begin()];
}

}  // namespace

ConditionKind read_condition_kind(const CaseTable& root, const CaseTable& table) {
  const std::string_view key = at_most_one(table, {"pressure", "head", "inflow", "recharge"});
  if (key.empty()) return {};
  return {key, key == "pressure" || key == "head" ? flow::Kind::pressure : flow::Kind::inflow,
          key == "head" ? read_fluid(root).pressure(1) : 1};
}

CaseTable gradient_table(const CaseTable& table, std::string_view key) {
  return table.in_unit(unit_of_key(fmt::format("boundary.stretches.{}", key)));
}

std::vector<CaseTable> tables_for(const CaseTable& table, std::string_view key, const network::Section& section,
                                  std::span<const network::Section> all) {
  std::vector<CaseTable> tables = table.tables(key);
  std::erase_if(tables, [&](const CaseTable& item) {
    if ((key == "wells" || key == "points") && lies_in_volume(table, key, item)) return true;
    if (!item.has("section")) return false;
    const std::string name = item.text("section");
    if (std::none_of(all.begin(), all.end(), [&](const network::Section& other) { return other.name == name; })) {
      item.fail("section", fmt::format("no section \"{}\" is solved", name));
    }
    return name != section.name;
  });
  return tables;
}

flow::Boundary read_boundary(const CaseTable& root, const network::Section& section,
                             std::span<const network::Section> all) {
  const CaseTable table = root.table("boundary");
  std::vector<flow::Condition> conditions;

  const bool follows_volume = solves_volume(root) && !table.has("left") && !table.has("right");
  for (const auto& [own_name, side] : named_sides) {
    const char* name = follows_volume ? facing(section, side) : own_name;
    if (!table.has(name)) continue;
    if (table.is_text(name)) {
      table.choice(name, {"closed"});
      continue;
    }
    const flow::Stretch run = flow::side_stretch(section.region, side);
    if (run.length == 0) {
      table.fail(name, fmt::format("the outline of \"{}\" has no such side; use [[boundary.stretches]]", section.name));
    }
    conditions.push_back(read_condition(root, table.table(name), section, run, name));
  }
  int stretches = 0;
  for (const CaseTable& stretch : tables_for(table, "stretches", section, all)) {
    const Vec2 from = stretch.vec2("from");
    const Vec2 to = stretch.vec2("to");
    const std::optional<Vec2> via = stretch.has("via") ? std::optional(stretch.vec2("via")) : std::nullopt;
    const flow::Stretch run =
        located(stretch, "from", [&] { return flow::stretch_between(section.region, from, to, via); });
    conditions.push_back(
        read_condition(root, stretch, section, run, read_stretch_name(stretch, conditions, ++stretches)));
  }

  flow::Boundary boundary = flow::lay_out(section.region, conditions);
  if (!boundary.has_pressure() && !root.has("wells")) {
    if (follows_volume) {
      root.fail("boundary",
                fmt::format("section \"{}\" faces no side that has a pressure; give left and right", section.name));
    }
    root.fail("boundary", "needs a pressure or head on some side, such as left = { pressure = 1e5 }");
  }
  return boundary;
}

}  // namespace kluft::cases

#include "case/wells.hpp"

#include <fmt/format.h>

#include "case/boundary.hpp"
#include "case/located.hpp"
#include "case/sections.hpp"
#include "model/wells.hpp"

namespace kluft::cases {
namespace {

Segment read_axis(const CaseTable& table) {
  const std::string_view key = at_most_one(table, {"at", "path"}) == "path" ? "path" : "at";
  if (key == "at" && !table.is_array_of_arrays(key)) return {table.vec2(key), table.vec2(key)};
  const std::vector<Vec2> ends = table.points(key);
  if (ends.size() != 2) table.fail(key, "a well in a section is straight, so give its two ends");
  return {ends[0], ends[1]};
}

void read_source_place(const CaseTable& source, model::Section& section) {
  if (!source.has("at")) return;
  if (source.is_table("at")) {
    const Ring ring = read_ring(source.table("at"));
    located(source, "at", [&] { place_source(section, Region(ring)); });
  } else if (source.is_array("at")) {
    const Vec2 point = source.vec2("at");
    located(source, "at", [&] { place_source(section, point); });
  } else {
    const std::string name = source.text("at");
    located(source, "at", [&] { place_source(section, name); });
  }
}

}  // namespace

model::Well read_well_drive(const CaseTable& table, std::size_t number, const Fluid& fluid) {
  model::Well well{table.name_or("name", fmt::format("well-{}", number))};
  const std::string_view drive = at_most_one(table, {"rate", "pressure", "head"});
  well.radius = drive.empty() ? table.maybe_number("radius", positive).value_or(0) : table.number("radius", positive);
  if (drive == "rate") well.rate = table.number("rate");
  if (drive == "pressure") well.pressure = table.number("pressure");
  if (drive == "head") well.pressure = fluid.pressure(table.number("head"));
  return well;
}

void read_places(const CaseTable& root, const model::Model& model, std::span<const network::Section> all,
                 model::Section& section) {
  std::size_t number = 0;
  for (const CaseTable& table : tables_for(root, "wells", section.plane, all)) {
    model::Well well = read_well_drive(table, ++number, model.fluid());
    well.axis = read_axis(table);
    located(table, "", [&] { add_well(section, well); });
  }
  number = 0;
  for (const CaseTable& table : tables_for(root, "points", section.plane, all)) {
    const std::string name = table.name_or("name", fmt::format("point-{}", ++number));
    const Vec2 point = table.vec2("at");
    located(table, "", [&] { add_observation_point(section, name, point); });
  }
  located(root, root.has("boundary") ? "boundary" : "wells", [&] { check_rates(section); });
  const CaseTable source = root.table("transport").table("source");
  read_source_place(source, section);
  located(source, "at", [&] { check_source(section, model.transport); });
}

}  // namespace kluft::cases

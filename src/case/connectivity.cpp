#include "case/connectivity.hpp"

#include <fmt/format.h>

#include "case/network.hpp"
#include "formats/text.hpp"
#include "network/box.hpp"

namespace kluft::cases {
namespace {

constexpr double max_pairs_of_supports = 2e10;

std::optional<network::Section> read_section(const CaseTable& table, int dimension,
                                             const std::vector<network::Section>& sections) {
  if (!table.has("section")) return dimension == 2 ? std::optional(sections.front()) : std::nullopt;
  const std::string name = table.text("section");
  for (const network::Section& section : sections) {
    if (section.name == name) return section;
  }
  table.fail("section", "the case has no section " + formats::excerpt(name));
}

void read_sides(const CaseTable& table, ConnectivitySettings& settings) {
  const auto names = settings.dimension() == 2
                         ? std::vector<std::string>{"left", "right", "bottom", "top"}
                         : std::vector<std::string>{"west", "east", "south", "north", "bottom", "top"};
  for (const std::string& given : table.has("sides") ? table.texts("sides") : std::vector{names[0], names[1]}) {
    const auto side = std::find(names.begin(), names.end(), formats::lower_case(given));
    if (side == names.end())
      table.fail("sides", fmt::format("{} is not one of {}", formats::excerpt(given), formats::joined(names)));
    const analysis::SideMask bit = 1U << (side - names.begin());
    if ((settings.sides & bit) != 0) table.fail("sides", formats::excerpt(given) + " is named twice");
    settings.sides |= bit;
    settings.side_names.push_back(*side);
  }
  if (settings.side_names.size() < 2) table.fail("sides", "name at least two");
}

void read_offsets(const CaseTable& table, const std::vector<double>& default_lags, ConnectivitySettings& settings) {
  settings.lags = table.has("lags") ? table.numbers("lags", 0, non_negative) : default_lags;
  if (settings.lags.empty() && !table.has("lags")) {
    const Vec3 size = settings.rock.box.size();
    const int steps =
        std::max(1, static_cast<int>(0.9 * (std::min(size.x, size.y) - 2 * settings.guard) / settings.support + 1e-9));
    const int stride = (steps + 19) / 20;
    for (int step = stride; step <= steps; step += stride) settings.lags.push_back(step * settings.support);
  }
  settings.azimuths = table.has("azimuths") ? table.numbers("azimuths", 0, {-360, 360}) : std::vector{0.0, 90.0};
  if (settings.azimuths.empty()) table.fail("azimuths", "give at least one");
  settings.plunges.assign(settings.azimuths.size(), 0);
  if (table.has("plunges")) {
    if (settings.dimension() == 2) table.fail("plunges", "directions in a plane have only an azimuth");
    settings.plunges = table.numbers("plunges", settings.azimuths.size(), {-90, 90});
  }
}

}  // namespace

ConnectivitySettings read_connectivity(const CaseTable& root, int dimension, const Box3& box,
                                       const std::vector<network::Section>& sections,
                                       const std::vector<double>& default_lags) {
  const CaseTable table = root.table("connectivity");
  ConnectivitySettings settings{.rock = analysis::Rock{box}, .section = read_section(table, dimension, sections)};
  if (settings.section) {
    const auto [min, max] = settings.section->region.bounds();
    settings.rock = {{{min.x, min.y, 0}, {max.x, max.y, 0}}, settings.section->region};
  }
  const Box3& rock = settings.rock.box;
  const double content = network::content(rock, settings.dimension());
  const double thinnest = std::min({rock.size().x, rock.size().y, settings.section ? infinity : rock.size().z});
  const double typical = settings.section ? std::sqrt(content) : std::cbrt(content);
  const double diagonal = norm(rock.size());
  settings.snap =
      table.number_or("snap", table.edition() == 1 ? 1e-6 * diagonal : default_snap(diagonal), {0, thinnest});
  settings.support = table.number_or("support", std::min(typical / 20, thinnest), {0, thinnest * (1 + 1e-9), true});
  settings.guard = table.number_or("guard", 0, {0, thinnest / 2});
  read_offsets(table, default_lags, settings);
  const double supports = content / std::pow(settings.support, settings.dimension());
  const auto offsets = static_cast<double>(settings.lags.size() * settings.azimuths.size());
  if (supports > analysis::max_supports || supports * offsets > max_pairs_of_supports || offsets > 1e4) {
    table.fail("support", fmt::format("there would be {:.3g} supports at {:g} offsets; the limits are {:g} supports, "
                                      "10000 offsets and {:g} pairs",
                                      supports, offsets, analysis::max_supports, max_pairs_of_supports));
  }
  if (table.has("source")) {
    settings.source = read_point(table, "source", settings.dimension());
    const Region* region = settings.section ? &settings.section->region : nullptr;
    const bool on_edge =
        region != nullptr && region->near_boundary({settings.source->x, settings.source->y}, settings.snap);
    if (!settings.rock.holds(*settings.source, 0) && !on_edge) table.fail("source", "lies outside the rock");
  } else if (settings.rock.holds(rock.centre(), 0)) {
    settings.source = rock.centre();
  }
  read_sides(table, settings);
  return settings;
}

Sweep read_sweep(const CaseTable& root) {
  const CaseTable table = root.table("connectivity").table("sweep");
  if (table.empty()) return {};
  const std::string key = table.text("key");
  Sweep sweep{key, table.in_unit(unit_of_key(key)).numbers("values"),
              table.number_or("probability", 0.5, {0.001, 0.999})};
  const auto& values = sweep.values;
  if (values.size() < 2 || values.size() > 1000 ||
      std::adjacent_find(values.begin(), values.end(), std::greater_equal()) != values.end()) {
    table.fail("values", "give 2 to 1000 values in ascending order");
  }
  return sweep;
}

}  // namespace kluft::cases

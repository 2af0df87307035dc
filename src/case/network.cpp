#include "case/network.hpp"

#include <fmt/format.h>

#include "analysis/rounded_ends.hpp"
#include "case/file_options.hpp"
#include "case/fluid.hpp"
#include "case/fracture_set.hpp"
#include "case/located.hpp"
#include "case/sections.hpp"
#include "formats/text.hpp"
#include "network/box.hpp"

namespace kluft::cases {
namespace {

/// Far beyond any map projection, and safe to cube.
constexpr Range coordinate{-1e12, 1e12};

int dimension_of(const Box3& box) { return box.size().z > 0 ? 3 : 2; }

Fluid fluid_of_network(const CaseTable& root) {
  const std::vector<CaseTable> sets = root.table("network").tables("sets");
  const bool has_fluid =
      root.has("fluid") && (root.edition() > 1 || std::any_of(sets.begin(), sets.end(), depends_on_fluid));
  return has_fluid ? read_fluid(root) : Fluid{};
}

std::optional<formats::NetworkFile> read_fixed(const CaseTable& table, const Fluid& fluid, Notes& notes) {
  const std::string_view key = at_most_one(table, {"traces", "fractures"});
  if (key.empty()) return std::nullopt;
  formats::NetworkFileOptions options = read_network_file_options(table);
  // Edition 1 took a file's transmissivities for those of plain water.
  if (table.edition() > 1) options.fluid = fluid;
  formats::NetworkFile file = formats::read_overlay(table.files(key), options);
  notes.texts["network_file/format"] = file.format;
  notes.texts["network_file/notes"] = formats::joined(file.notes, "\n");
  notes.warnings.insert(notes.warnings.end(), file.notes.begin(), file.notes.end());
  if (file.network.traces.empty() && file.network.fractures.empty()) {
    notes.warnings.push_back(fmt::format("the file of network.{0} holds no {0}", key));
  }
  return file;
}

Box3 bounds(const network::Network& network) {
  Box3 box;
  for (const network::Trace& trace : network.traces) {
    for (const Vec2 p : trace.points) box.include({p.x, p.y, 0});
  }
  for (const network::Fracture& fracture : network.fractures) {
    for (const Vec3 p : fracture.corners) box.include(p);
  }
  return box;
}

Box3 find_box(const CaseTable& root, const std::optional<formats::NetworkFile>& file,
              const std::optional<Region>& region) {
  const CaseTable table = root.table("network");
  if (table.has("box")) return read_box(table.table("box"));
  const CaseTable domain = root.table("domain");
  if (domain.has("min") && domain.numbers("min").size() == 3) return read_box(domain);
  if (region) {
    const auto [min, max] = region->bounds();
    return {{min.x, min.y, 0}, {max.x, max.y, 0}};
  }
  if (!file) table.fail("", "stochastic sets need a box, such as box = { min = [0, 0], max = [10, 10] }");
  const Box3 box = file->box.value_or(bounds(file->network));
  if (!(network::content(box, file->network.dimension) > 0)) {
    table.fail("", file->network.dimension == 2 ? "the traces enclose no area, so the case needs a [domain]"
                                                : "the fractures enclose no volume, so the case needs network.box");
  }
  return box;
}

/// [domain], if it outlines a plane.
std::optional<Region> plane_domain(const CaseTable& root, const std::optional<formats::NetworkFile>& file,
                                   Notes& notes) {
  const CaseTable domain = root.table("domain");
  const bool is_solid =
      (domain.has("min") && domain.numbers("min").size() == 3) || (file && file->network.dimension == 3);
  return is_solid ? std::nullopt : read_domain(root, &notes.warnings);
}

/// Warns of a file whose fractures will not be where its user expects them.
void check_placing(const CaseTable& root, const formats::NetworkFile& file, const Box3& box,
                   const std::optional<Region>& domain, Notes& notes) {
  const Box3 own = bounds(file.network);
  if (!own.empty() && !own.overlaps(box)) {
    notes.warnings.push_back(
        fmt::format("the given fractures lie from ({:g}, {:g}) to ({:g}, {:g}), all outside the domain; are both in "
                    "the same coordinates?",
                    own.min.x, own.min.y, own.max.x, own.max.y));
  }
  if (file.network.dimension != 2 || !root.has("boundary") || root.has("mesh.snap") || file.rounding == 0) return;
  const Region region = domain.value_or(Region(box.plan()));
  if (analysis::has_parted_abutments(file.network.traces, region, default_snap(region), file.rounding)) {
    notes.warnings.push_back(fmt::format(
        "the map's coordinates are rounded, which leaves gaps where traces abut; mesh.snap = {:.2g} closes them",
        1.05 * file.rounding));
  }
}

}  // namespace

std::uint64_t read_seed(const CaseTable& root) { return root.integer_or("seed", 1, non_negative); }

Vec3 read_point(const CaseTable& table, std::string_view key, int dimension) {
  const std::vector<double> values = table.numbers(key, dimension, coordinate);
  return {values[0], values[1], dimension == 3 ? values[2] : 0};
}

Box3 read_box(const CaseTable& table) {
  const int dimension = static_cast<int>(table.numbers("min").size());
  if (dimension != 2 && dimension != 3) table.fail("min", "must be two numbers in 2D, or three in 3D");
  const Box3 box{read_point(table, "min", dimension), read_point(table, "max", dimension)};
  if (!(network::content(box, dimension) > 0)) table.fail("max", "must be greater than min along every axis");
  return box;
}

network::NetworkSettings read_network(const CaseTable& root, Notes& notes) {
  const CaseTable table = root.table("network");
  const std::vector<CaseTable> sets = table.tables("sets");
  std::optional<formats::NetworkFile> file = read_fixed(table, fluid_of_network(root), notes);
  const std::optional<Region> domain = plane_domain(root, file, notes);
  if (!file && sets.empty()) {
    if (!root.has("matrix") || root.has("anneal") || root.has("elastic") || !(domain || table.has("box"))) {
      root.fail("network",
                "the case needs fractures: network.traces, network.fractures or [[network.sets]]; or for rock without "
                "any, [matrix] and [domain]");
    }
    notes.warnings.emplace_back("the case has no fractures, so only the matrix conducts");
  }
  network::NetworkSettings settings{.box = find_box(root, file, domain)};
  settings.dimension = dimension_of(settings.box);
  if (file) {
    if (file->network.dimension != settings.dimension) {
      table.fail("box",
                 fmt::format("the box is {}D, but the file is {}D", settings.dimension, file->network.dimension));
    }
    check_placing(root, *file, settings.box, domain, notes);
    settings.fixed = std::move(file->network);
  }
  settings.fixed.dimension = settings.dimension;
  read_sets(root, settings);
  return settings;
}

void read_sets(const CaseTable& root, network::NetworkSettings& settings) {
  const CaseTable table = root.table("network");
  const std::vector<CaseTable> sets = table.tables("sets");
  settings.sets.clear();
  if (sets.empty()) return;

  const Fluid fluid = fluid_of_network(root);
  settings.margin = table.maybe_number("margin", {0, coordinate.high}).value_or(infinity);
  if (table.choice("anchor", {"centre", "surface"}, "centre") == "surface") settings.anchor = network::Anchor::surface;
  const double factor = table.number_or("intensity_factor", 1, non_negative);
  for (const CaseTable& entry : sets) {
    auto set = read_fracture_set(entry, fmt::format("set-{}", settings.sets.size() + 1), settings.dimension,
                                 settings.box, fluid);
    if (set.transmissivity && !set.properties.aperture && root.has("fractures.aperture")) {
      set.properties.aperture = root.number("fractures.aperture", positive);
    }
    for (const network::FractureSet& earlier : settings.sets) {
      if (earlier.name == set.name) entry.fail("name", "another set has this name");
    }
    if (set.centres && settings.anchor == network::Anchor::surface) {
      entry.fail("centres", "a centre model needs network.anchor = \"centre\"");
    }
    set.intensity *= factor;
    if (set.measure == network::Measure::count) set.intensity = std::round(set.intensity);
    settings.sets.push_back(std::move(set));
  }
  read_ages(sets, settings);
  located(table, "sets", [&] { network::check_size(settings); });
}

Box3 read_box_around(const CaseTable& root, const formats::NetworkFile& given, Notes& notes) {
  const std::optional<Region> domain = plane_domain(root, given, notes);
  const Box3 box = find_box(root, given, domain);
  if (given.network.dimension == dimension_of(box)) check_placing(root, given, box, domain, notes);
  return box;
}

}  // namespace kluft::cases

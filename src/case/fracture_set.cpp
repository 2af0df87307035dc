#include "case/fracture_set.hpp"

#include <set>

#include "case/distribution.hpp"
#include "case/fluid.hpp"
#include "case/located.hpp"
#include "case/network.hpp"
#include "network/centres.hpp"

namespace kluft::cases {
namespace {

using network::FractureSet;
using network::Measure;
using network::Shape;

void read_intensity(const CaseTable& table, int dimension, FractureSet& set) {
  const std::string_view key = at_most_one(table, {"p32", "p30", "p21", "p20", "count"});
  if (key.empty() || (key != "count" && key[1] != '0' + dimension)) {
    table.fail(
        key, dimension == 2 ? "a 2D set needs one of p21, p20 and count" : "a 3D set needs one of p32, p30 and count");
  }
  if (key == "count") {
    set.measure = Measure::count;
    set.intensity = static_cast<double>(table.integer(key, non_negative));
  } else {
    set.measure = key.ends_with('0') ? Measure::density : Measure::extent;
    set.intensity = table.number(key, non_negative);
  }
}

void read_outline(const CaseTable& table, FractureSet& set) {
  const std::string shape = table.choice("shape", {"rectangle", "polygon", "ellipse"},
                                         table.has("sides")    ? "polygon"
                                         : table.has("radius") ? "ellipse"
                                                               : "rectangle");
  if (shape == "polygon") set.shape = Shape::polygon(static_cast<int>(table.integer_or("sides", 6, {3, 256})));
  if (shape == "ellipse") set.shape = Shape::ellipse(static_cast<int>(table.integer_or("sides", 16, {8, 256})));
  if (shape == "rectangle" && table.has("radius")) table.fail("radius", "a rectangle has a length and a width instead");
  if (at_most_one(table, {"width", "aspect_ratio"}) == "width") {
    set.width = read_distribution(table, "width");
  } else {
    set.aspect_ratio = table.number_or("aspect_ratio", 1, {1e-6, 1e6});
  }
  if (table.is_word("rake")) {
    table.choice("rake", {"uniform"});
    set.rake = Distribution::uniform(0, 360);
  } else {
    set.rake = Distribution::constant(table.number_or("rake", 0, {0, 360}));
  }
}

std::shared_ptr<const network::CentreModel> read_gridded(const CaseTable& table, int dimension, const Box3& box) {
  const std::vector<double> counts = table.numbers("nodes", dimension, {1, 1000});
  std::array<int, 3> nodes{1, 1, 1};
  std::copy(counts.begin(), counts.end(), nodes.begin());
  if (!std::equal(counts.begin(), counts.end(), nodes.begin())) table.fail("nodes", "must be whole numbers");
  const std::vector<double> values = table.numbers("values", nodes[0] * nodes[1] * nodes[2], non_negative);
  return located(table, "values", [&] { return network::gridded_centres(dimension, box, nodes, values); });
}

std::shared_ptr<const network::CentreModel> read_centres(const CaseTable& table, int dimension, const Box3& box) {
  if (table.empty()) return nullptr;
  const std::string model = table.choice("model", {"poisson", "grid", "damage_zone", "cluster", "cox"});
  if (model == "poisson") return nullptr;
  if (model == "grid") return read_gridded(table, dimension, box);
  if (model == "damage_zone") {
    const Vec3 point = read_point(table, "point", dimension);
    const Vec3 normal = read_pole(table, dimension);
    const double peak = table.number("peak", non_negative);
    const double decay = table.number("decay", positive);
    return located(table, "", [&] { return network::damage_zone_centres(dimension, box, point, normal, peak, decay); });
  }
  if (model == "cluster") {
    const double parents = table.in_unit(dimension == 2 ? "m2" : "m3").number("parents", positive);
    const double radius = table.number("radius", positive);
    const auto kernel = table.choice("kernel", {"gaussian", "ball"}, "gaussian") == "ball"
                            ? network::ClusterKernel::ball
                            : network::ClusterKernel::gaussian;
    return located(table, "", [&] { return network::clustered_centres(dimension, box, parents, radius, kernel); });
  }
  const double sigma = table.number("sigma", {0, 3});
  const double range = table.number("range", positive);
  return located(table, "range", [&] { return network::cox_centres(dimension, box, sigma, range); });
}

void read_properties(const CaseTable& table, const Fluid& fluid, FractureSet& set) {
  if (at_most_one(table, {"permeability", "hydraulic_conductivity", "transmissivity"}) == "transmissivity") {
    set.transmissivity = read_distribution(table, "transmissivity").scaled(fluid.permeability(1));
    set.transmissivity_exponent = table.number_or("transmissivity_exponent", 0, {-9, 9});
    if (table.is_table("aperture") || table.has("aperture_exponent")) {
      table.fail("aperture", "beside a transmissivity it must be one number; without it, the cubic law gives each");
    }
    set.properties.aperture = table.maybe_number("aperture", positive);
  } else if (table.has("aperture")) {
    set.aperture = read_distribution(table, "aperture");
    set.aperture_exponent = table.number_or("aperture_exponent", 0, {-3, 3});
  } else if (table.has("aperture_exponent")) {
    table.fail("aperture_exponent", "it needs the set's aperture, as that of a fracture 1 m long");
  }
  set.properties.permeability = maybe_permeability(table, fluid);
  set.properties.normal_permeability = maybe_permeability(table, fluid, "normal_", non_negative);
  set.properties.porosity = table.maybe_number("porosity", positive_fraction);
}

}  // namespace

bool depends_on_fluid(const CaseTable& set) {
  return set.has("transmissivity") || set.has("hydraulic_conductivity") || set.has("normal_hydraulic_conductivity");
}

FractureSet read_fracture_set(const CaseTable& table, std::string_view default_name, int dimension, const Box3& box,
                              const Fluid& fluid) {
  FractureSet set{.name = table.name_or("name", default_name)};
  read_intensity(table, dimension, set);
  set.orientation = read_orientation(table, "orientation", dimension);
  if (dimension == 2) {
    for (const std::string_view key : {"radius", "width", "aspect_ratio", "shape", "sides", "rake"}) {
      if (table.has(key)) table.fail(key, "this is for 3D sets; a 2D fracture has only a length");
    }
  } else {
    read_outline(table, set);
  }
  const bool by_radius = at_most_one(table, {"length", "radius"}) == "radius";
  set.length = by_radius ? read_distribution(table, "radius").scaled(2) : read_distribution(table, "length");

  read_properties(table, fluid, set);
  set.spacing = table.maybe_number("spacing", {0, 1e12}).value_or(0);
  set.centres = read_centres(table.table("centres"), dimension, box);
  return set;
}

void read_ages(const std::vector<CaseTable>& tables, network::NetworkSettings& settings) {
  std::vector<FractureSet>& sets = settings.sets;
  for (int i = 0; i < std::ssize(sets); ++i) {
    const bool given = tables[i].has("generation");
    sets[i].generation = given ? static_cast<int>(tables[i].integer("generation", {1, 1e6})) : i + 1;
  }
  const bool has_fixed = !settings.fixed.traces.empty() || !settings.fixed.fractures.empty();
  for (std::size_t i = 0; i < sets.size(); ++i) {
    std::set<std::string> named;
    for (const CaseTable& entry : tables[i].tables("ends_on")) {
      const std::string name = entry.text("set");
      const double probability = entry.number_or("probability", 1, fraction);
      if (!named.insert(name).second) entry.fail("set", "this set is named already");
      const auto host =
          std::find_if(sets.begin(), sets.end(), [&](const FractureSet& set) { return set.name == name; });
      if (host == sets.end()) {
        if (name != "fixed") entry.fail("set", "no set has this name; the fractures of a file are called \"fixed\"");
        if (!has_fixed) entry.fail("set", "the network has no fractures from a file");
        sets[i].ends_on_fixed = probability;
        continue;
      }
      if (host->generation > sets[i].generation) {
        entry.fail("set", "that set is younger; list it first, or give both the same generation");
      }
      sets[i].ends_on.resize(sets.size());
      sets[i].ends_on[host - sets.begin()] = probability;
    }
  }
}

}  // namespace kluft::cases

// CPU time to generate networks near their percolation threshold, and to clip, intersect and cluster them.
#include <fmt/format.h>

#include <ctime>

#include "analysis/connectivity.hpp"
#include "network/box.hpp"
#include "network/generator.hpp"

namespace {

using namespace kluft;

double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

/// `density` is in centres per m² or m³.
void measure(const char* name, int dimension, const Distribution& length, double density, int count) {
  const double side = std::pow(count / density, 1.0 / dimension);
  const network::FractureSet set{.measure = network::Measure::count,
                                 .intensity = static_cast<double>(count),
                                 .orientation = Orientation::uniform(dimension),
                                 .length = length,
                                 .shape = network::Shape::polygon(6)};
  const Box3 box = network::flattened({{0, 0, 0}, {side, side, side}}, dimension);
  const network::Generator generator({.dimension = dimension, .box = box, .sets = {set}});
  const double start = cpu_seconds();
  const network::Network network = generator.generate(1, 0);
  const double generated = cpu_seconds();
  const analysis::Connectivity result = dimension == 2 ? analysis::connect(network.traces, Region(box.plan()), 0)
                                                       : analysis::connect(network.fractures, box, 0);
  const double clustering = cpu_seconds() - generated;
  fmt::print("{:<20} {:>9} {:>6.2f} {:>11.3f} {:>10.3f} {:>12.2f}\n", name, count, result.xf(), generated - start,
             clustering, 1e6 * clustering / count);
}

}  // namespace

int main() {
  fmt::print("{:<20} {:>9} {:>6} {:>11} {:>10} {:>12}\n", "network", "fractures", "Xf", "generate, s", "cluster, s",
             "us/fracture");
  const Distribution equal = Distribution::constant(1);
  const Distribution heavy = Distribution::power_law(2.8, 0.3, 100);
  for (const int count : {10'000, 100'000, 1'000'000}) measure("equal sticks", 2, equal, 5.637, count);
  for (const int count : {10'000, 100'000, 1'000'000}) measure("power-law sticks", 2, heavy, 10, count);
  for (const int count : {10'000, 100'000, 1'000'000}) measure("equal hexagons", 3, equal, 3, count);
  for (const int count : {10'000, 100'000}) measure("power-law hexagons", 3, heavy, 3, count);
}

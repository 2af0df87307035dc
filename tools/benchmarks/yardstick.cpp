// Gmsh alone on a trace map, as a user of any other simulator would run it: OpenCASCADE fragments and the default
// algorithm. Its CPU time is the unit in which the wall benchmarks can be compared between machines.

#include <fmt/format.h>
#include <gmsh.h>

#include "formats/network_file.hpp"

int main(int argc, char** argv) try {
  namespace occ = gmsh::model::occ;
  if (argc != 5) throw std::runtime_error("usage: kluft-bench-yardstick TRACES WIDTH HEIGHT SIZE");
  gmsh::initialize(0, nullptr, false);
  gmsh::option::setNumber("General.Terminal", 0);
  gmsh::option::setNumber("General.NumThreads", 1);
  gmsh::option::setNumber("Mesh.MeshSizeMax", std::stod(argv[4]));
  gmsh::option::setNumber("Mesh.MeshSizeFromPoints", 0);
  gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
  const int wall = occ::addRectangle(0, 0, 0, std::stod(argv[2]), std::stod(argv[3]));
  gmsh::vectorpair lines;
  const auto file = kluft::formats::read_network_file(argv[1], {});
  for (const kluft::network::Trace& trace : file.network.traces) {
    const int from = occ::addPoint(trace.points.front().x, trace.points.front().y, 0);
    lines.emplace_back(1, occ::addLine(from, occ::addPoint(trace.points.back().x, trace.points.back().y, 0)));
  }
  gmsh::vectorpair pieces;
  std::vector<gmsh::vectorpair> origins;
  occ::fragment({{2, wall}}, lines, pieces, origins);
  occ::synchronize();
  gmsh::model::mesh::generate(2);
  double vertices = 0;
  gmsh::option::getNumber("Mesh.NbNodes", vertices);
  fmt::print("{{\"vertices\": {}}}\n", vertices);
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}

// Meshes and solves seeded 3D networks that are made to be hard: kluft-bench-hostile [COUNT [FIRST]].

#include <fmt/format.h>

#include "kluft/core/errors.hpp"
#include "support/blocks.hpp"

int main(int argc, char** argv) try {
  using namespace kluft;
  const int count = argc > 1 ? std::stoi(argv[1]) : 1000;
  const int first = argc > 2 ? std::stoi(argv[2]) : 0;
  constexpr int particles = 4000;
  constexpr double tolerance = 0.1;
  int failed = 0;
  int retried = 0;
  int flowing = 0;
  int missed = 0;
  double imbalance = 0;
  double lost = 0;
  for (int seed = first; seed < first + count; ++seed) {
    try {
      const test::HostileCube cube(seed);
      const volume::Triangulation start = cube.triangulate();
      if (!start.failures.empty()) fmt::print("{}: retried, as {}\n", seed, start.failures.front());
      retried += start.failures.empty() ? 0 : 1;
      const volume::Flow flow = cube.solve(start.mesh, tolerance, 1e5);
      if (flow.discharge == 0) continue;
      const std::vector<volume::Exit> exits = cube.release(flow, particles);
      const auto stuck = std::count_if(exits.begin(), exits.end(), [](volume::Exit exit) { return exit.opening < 0; });
      if (stuck > 0 || flow.imbalance > 1e-10 || flow.error > tolerance || flow.mesh.vertices() > 20'000) {
        fmt::print("{}: {} vertices, error {:.2g}, imbalance {:.1e}, {} particles lost\n", seed, flow.mesh.vertices(),
                   flow.error, flow.imbalance, stuck);
      }
      ++flowing;
      missed += flow.error > tolerance ? 1 : 0;
      imbalance = std::max(imbalance, flow.imbalance);
      lost = std::max(lost, static_cast<double>(stuck) / particles);
    } catch (const NumericalError& error) {
      fmt::print("{}: failed, as {}\n", seed, error.what());
      ++failed;
    }
  }
  fmt::print("{} networks: {} failed, {} needed another snap distance, {} flow, {} missed a tolerance of {}\n", count,
             failed, retried, flowing, missed, tolerance);
  fmt::print("the worst imbalance of water is {:.1e}, and the worst loss of particles {:.3f} %\n", imbalance,
             100 * lost);
  return failed == 0 && imbalance < 1e-9 && lost < 1e-3 ? 0 : 1;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 2;
}

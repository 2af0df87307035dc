// The elastic pair sum over 5,000 fractures, on each instruction set of this processor against the scalar loop.
#include "anneal/pair_energy.hpp"

#include <fmt/format.h>

#include <ctime>

#include "core/random.hpp"

int main() {
  using namespace kluft;
  using namespace kluft::anneal;
  constexpr int count = 5000;
  Random random(1, 0, "benchmark");
  const auto draw = [&] {
    return Dislocation{{random.uniform(0, 1400), random.uniform(0, 550)}, {random.normal(), random.normal()}, 1.4};
  };
  Dislocations others(count, {1400, 550}, 1, false);
  for (int i = 0; i < count; ++i) others.set(i, draw());
  std::vector<Dislocation> probes(2000);
  std::generate(probes.begin(), probes.end(), draw);

  std::vector<PairKernel> kernels = pair_kernels();
  kernels.insert(kernels.begin(), {"scalar loop", scalar_pair_energy});
  std::vector<double> times(kernels.size(), infinity);
  std::vector<double> sums(kernels.size());
  for (int repeat = 0; repeat < 10; ++repeat) {
    for (std::size_t k = 0; k < kernels.size(); ++k) {
      const std::clock_t start = std::clock();
      for (const Dislocation& probe : probes) sums[k] += kernels[k].energy(others, probe);
      times[k] = std::min(times[k], static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
    }
  }
  for (std::size_t k = 0; k < kernels.size(); ++k) {
    fmt::print("{:<12} {:6.3f} ns a pair, {:4.1f} times as fast, relative difference {:.1e}\n",
               kernels[k].instruction_set, 1e9 * times[k] / count / static_cast<double>(probes.size()),
               times[0] / times[k], std::abs(sums[k] / sums[0] - 1));
  }
}

#include <kluft/kluft.hpp>

#include <iostream>

int main() {
  kluft::Network network;
  network.traces.push_back({{{0, 4}, {6, 6}, {10, 5}}});
  network.traces.push_back({{{2, 1}, {7, 9}}, 3e-4});  // with an aperture of its own

  kluft::Model model;
  model.domain = kluft::rectangle({0, 0}, {10, 10});
  model.matrix.permeability = 1e-15;
  model.matrix.porosity = 0.05;
  model.matrix.diffusion = 1e-10;
  model.boundary.left.pressure = 1e4;
  model.boundary.right.pressure = 0;

  for (const double aperture : {1e-4, 2e-4}) {
    model.fractures.aperture = aperture;
    const kluft::Solution solution = kluft::simulate(network, model);
    std::cout << solution.discharge << " m2/s, half arrived by " << solution.t50 << " s\n";

    double mass = 0;
    for (std::size_t i = 1; i < solution.time.size(); ++i) {
      const double flux = (solution.breakthrough[i - 1] + solution.breakthrough[i]) / 2;
      mass += flux * (solution.time[i] - solution.time[i - 1]);
    }
    std::cout << mass << " kg under the curve\n";
  }
}

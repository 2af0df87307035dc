#pragma once

#include "transport/grid.hpp"

namespace kluft::transport {

/// Marches the response to the grid's release from time zero on, which must keep all concentrations within one.
class Stepper {
 public:
  struct Step {
    double length = 0;   ///< s
    double outflow = 0;  ///< its mean over the step, as a share of the release
    double outlet = 0;   ///< the same of the outlets' cells at the end
  };

  // Starts just above zero, since subnormal numbers ahead of the front are slow on many processors.
  explicit Stepper(const Grid& grid) : concentration_(grid.size(), 1e-100) {}
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;
  virtual ~Stepper() = default;

  /// Takes one step from `time`, when the outflow had reached `arrived`.
  virtual Step advance(double time, double arrived) = 0;
  /// False while `concentration` is ahead of the steps returned so far.
  virtual bool is_current() const { return true; }
  const std::vector<double>& concentration() const { return concentration_; }

 protected:
  std::vector<double> concentration_;
};

/// Whether dispersion over a link is slow enough to be taken at the old time. That keeps most of the matrix triangular.
inline bool is_weak(const Grid& grid, const Link& link, double step) {
  return std::abs(link.conductance) * step <=
         0.04 * std::min(grid.cells[link.from].storage, grid.cells[link.to].storage);
}

/// Adds dispersion at the new time to a matrix.
template <class Add>
void add_dispersion(const Link& link, Add add) {
  add(link.from, link.from, link.conductance);
  add(link.to, link.to, link.conductance);
  add(link.from, link.to, -link.conductance);
  add(link.to, link.from, -link.conductance);
}

/// Implicit Euler with upwind faces. Steps are the spacing of `times` over `refinement`; where that grows, they follow.
/// With `keep_current` the concentration is whole after every step.
std::unique_ptr<Stepper> make_upwind(const Grid& grid, std::span<const double> times, double refinement,
                                     linalg::Ranks ranks, bool keep_current);

/// Limited linear reconstruction, explicit where the step allows and implicit elsewhere. Chooses its own steps, and
/// divides them by `refinement`.
std::unique_ptr<Stepper> make_high_resolution(const Grid& grid, double refinement, linalg::Ranks ranks);

}  // namespace kluft::transport

#pragma once

#include <memory>
#include <span>
#include <vector>

#include "linalg/shifted.hpp"
#include "transport/gauge.hpp"

namespace kluft::transport {

/// How a state u decays by V du/dt + A u = 0 over a span of time, without time steps: u is sought among the first
/// powers of (A + σV)⁻¹V applied to it (Moret and Novati 2004; van den Eshof and Hochbruck 2006). Each power costs one
/// solve.
class Krylov {
 public:
  struct Span {
    double shift = 0;       ///< 1/s: σ, which the solver must have
    double length = 0;      ///< s
    double first_step = 0;  ///< s between readings; it doubles after each `steps` of them
    int steps = 0;
    double tolerance = 0;  ///< of each gauge, relative to its reading or else to its floor
    std::vector<double> floors;
    double unchecked = 0;  ///< s from the start, in which readings may be wrong
  };

  /// Keeps references to its arguments.
  Krylov(linalg::ShiftedSolver& solver, std::span<const double> storage, std::span<const Gauge> gauges);
  ~Krylov();

  /// Adds powers until the span is accurate. If too many would be needed, it covers the part that is, which may be
  /// none.
  void follow(std::span<const double> start, const Span& span);

  /// s since the start: zero, then those of the readings.
  const std::vector<double>& times() const;
  double reading(std::size_t gauge, std::size_t time) const;
  /// Adds to `sum` the states at those times, each with its weight.
  void add_states(std::span<const double> weights, std::span<double> sum) const;
  int solves() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace kluft::transport

#pragma once

#include <memory>
#include <string>

#include "linalg/matrix.hpp"

namespace kluft::linalg {

/// Solves (matrix + shift · diagonal) x = right through PETSc, for one shift after another. The shifts share the
/// ordering and the symbolic factorisation. There is no pivoting, so the symmetric part should be positive.
class ShiftedSolver {
 public:
  /// `prefix` ("transport_") selects the user's PETSc options.
  ShiftedSolver(const Matrix& matrix, std::span<const double> diagonal, const std::string& prefix);
  ~ShiftedSolver();

  /// The next solve factorises anew, unless this is the shift that it has.
  void set_shift(double shift);
  /// The two must not overlap. Failures throw NumericalError.
  void solve(std::span<const double> right, std::span<double> solution);
  void solve_transposed(std::span<const double> right, std::span<double> solution);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace kluft::linalg

#pragma once

#include <memory>
#include <optional>
#include <string>

#include "core/team.hpp"
#include "linalg/matrix.hpp"

namespace kluft::linalg {

/// The ranks that share a solve, as Team::communicator gives them. Empty for this rank alone.
using Ranks = std::optional<TeamRanks>;

/// This rank's share of a matrix of that size: an equal run of its rows.
Rows own_rows(int size, Ranks ranks);

enum class Problem {
  /// Sparse Cholesky; conjugate gradients with algebraic multigrid when large or distributed.
  positive_definite,
  /// Mostly one-way, and solved many times: LU in block-triangular order, which for pure upwinding has no fill.
  downstream,
  /// Mostly one-way in the given order, and solved a few times: where LU would fill, ILU and BiCGStab come first.
  downstream_once,
};

/// A matrix made ready for solves through PETSc. Failures throw NumericalError, on every rank that shares the solve.
class Solver {
 public:
  /// `prefix` ("flow_") selects the user's PETSc options. Collective over `ranks`, which all pass the same matrix. An
  /// iterative method gives each an equal run of its rows.
  Solver(Matrix matrix, Problem problem, const std::string& prefix, Ranks ranks = {});
  /// Collective. A positive definite matrix of `size` rows, of which each rank passes only its own_rows. One
  /// rank factorises it even when it is large, if it is known to have `little_fill`.
  Solver(Matrix rows, int size, const std::string& prefix, Ranks ranks, bool little_fill = false);
  Solver(Solver&&) noexcept;
  Solver& operator=(Solver&&) noexcept;
  ~Solver();

  /// Collective. Both vectors are whole on every rank, and must not overlap.
  void solve(std::span<const double> right, std::span<double> solution);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace kluft::linalg

#include "linalg/shifted.hpp"

#include <fmt/format.h>

#include <optional>

#include "kluft/core/errors.hpp"
#include "linalg/petsc.hpp"

namespace kluft::linalg {

class ShiftedSolver::State {
 public:
  State(const Matrix& matrix, std::span<const double> diagonal, const std::string& prefix)
      : starts_(matrix.starts.begin(), matrix.starts.end()),
        columns_(matrix.columns.begin(), matrix.columns.end()),
        values_(matrix.values) {
    const int size = matrix.size();
    for (int row = 0; row < size; ++row) {
      int at = matrix.starts[row];
      while (matrix.columns[at] != row) ++at;
      diagonal_.push_back({at, matrix.values[at], diagonal[row]});
    }
    check(MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, size, size, starts_.data(), columns_.data(), values_.data(),
                                    matrix_.out()),
          "creating a matrix");
    check(MatSetOption(matrix_, MAT_USE_INODES, PETSC_FALSE), "creating a matrix");
    for (OwnedVec* vec : {&right_, &solution_}) {
      check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, size, nullptr, vec->out()), "creating a vector");
    }
    PC factors = nullptr;
    check(KSPCreate(PETSC_COMM_SELF, ksp_.out()), "creating a solver");
    check(KSPSetOptionsPrefix(ksp_, prefix.c_str()), "creating a solver");
    check(KSPSetOperators(ksp_, matrix_, matrix_), "creating a solver");
    check(KSPSetType(ksp_, KSPPREONLY), "creating a solver");
    check(KSPSetTolerances(ksp_, 1e-13, 0, PETSC_DEFAULT, 2000), "creating a solver");
    check(KSPGetPC(ksp_, &factors), "creating a solver");
    check(PCSetType(factors, PCLU), "creating a solver");
#ifdef PETSC_HAVE_SUITESPARSE
    check(PCFactorSetMatOrderingType(factors, MATORDERINGAMD), "choosing an ordering");
#endif
    check(PCFactorSetZeroPivot(factors, 0), "choosing a factorisation");  // flows in m²/s are far below PETSc's default
    check(PCFactorSetFill(factors, ample_fill(size)), "choosing a factorisation");
    check(KSPSetFromOptions(ksp_), "reading the " + prefix + " options");
  }

  void set_shift(double shift) {
    if (shift_ == shift) return;
    shift_ = shift;
    double* values = nullptr;
    check(MatSeqAIJGetArray(matrix_, &values), "shifting a matrix");
    for (const auto& [at, own, added] : diagonal_) values[at] = own + shift * added;
    check(MatSeqAIJRestoreArray(matrix_, &values), "shifting a matrix");
  }

  void solve(std::span<const double> right, std::span<double> solution, bool transposed) {
    KSPConvergedReason reason = KSP_CONVERGED_ITS;
    check(VecPlaceArray(right_, right.data()), "placing a vector");
    check(VecPlaceArray(solution_, solution.data()), "placing a vector");
    check((transposed ? KSPSolveTranspose : KSPSolve)(ksp_, right_, solution_), "solving");
    check(KSPGetConvergedReason(ksp_, &reason), "solving");
    check(VecResetArray(right_), "placing a vector");
    check(VecResetArray(solution_), "placing a vector");
    if (reason < 0) throw NumericalError(fmt::format("a shifted solve failed: {}", KSPConvergedReasons[reason]));
  }

 private:
  struct Diagonal {
    int at;
    double own;
    double added;
  };

  Scope petsc_;
  std::vector<PetscInt> starts_;
  std::vector<PetscInt> columns_;
  std::vector<double> values_;
  std::vector<Diagonal> diagonal_;
  double shift_ = 0;
  OwnedMat matrix_;
  OwnedKsp ksp_;
  OwnedVec right_;
  OwnedVec solution_;
};

ShiftedSolver::ShiftedSolver(const Matrix& matrix, std::span<const double> diagonal, const std::string& prefix)
    : state_(std::make_unique<State>(matrix, diagonal, prefix)) {}
ShiftedSolver::~ShiftedSolver() = default;

void ShiftedSolver::set_shift(double shift) { state_->set_shift(shift); }

void ShiftedSolver::solve(std::span<const double> right, std::span<double> solution) {
  state_->solve(right, solution, false);
}

void ShiftedSolver::solve_transposed(std::span<const double> right, std::span<double> solution) {
  state_->solve(right, solution, true);
}

}  // namespace kluft::linalg

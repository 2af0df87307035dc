#include "linalg/solver.hpp"

#include <fmt/format.h>
#include <kluft/core/errors.hpp>
#include <malloc.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "linalg/lockstep.hpp"
#include "linalg/petsc.hpp"

namespace kluft::linalg {
namespace {

constexpr int largest_cholesky = 600'000;            // rows; multigrid is faster beyond
constexpr int largest_sparse_cholesky = 12'000'000;  // rows; a factor's entries must count in 31 bits
constexpr const char* ordering_option = "mat_cholmod_nmethods";
constexpr int largest_cheap_block = 30'000;
constexpr double error_patience = 10;  // s; an error that PETSc raises on all ranks comes at about the same time

#ifdef PETSC_HAVE_SUITESPARSE
constexpr MatSolverType cholesky_package = MATSOLVERCHOLMOD;
constexpr MatOrderingType fill_reducing = MATORDERINGAMD;
#else
constexpr MatSolverType cholesky_package = MATSOLVERPETSC;
constexpr MatOrderingType fill_reducing = MATORDERINGND;
#endif
#ifdef PETSC_HAVE_HYPRE
constexpr PCType multigrid = PCHYPRE;
#else
constexpr PCType multigrid = PCGAMG;
#endif

int first_row(int size, int rank, int ranks) { return static_cast<int>(std::int64_t{size} * rank / ranks); }

// The program keeps freed memory for speed, but multigrid leaves it in pieces too small for a mesh's arrays. Ranks
// that share a large solve do so for its memory too, so they give those back.
void release_freed_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

// `rows` are this rank's, of a matrix of that size.
OwnedMat to_petsc(const Matrix& rows, MPI_Comm comm, int size) {
  const std::vector<PetscInt> starts(rows.starts.begin(), rows.starts.end());
  const std::vector<PetscInt> columns(rows.columns.begin(), rows.columns.end());
  OwnedMat result;
  check(MatCreate(comm, result.out()), "creating a matrix");
  check(MatSetSizes(result, rows.size(), rows.size(), size, size), "creating a matrix");
  check(MatSetType(result, MATAIJ), "creating a matrix");
  check(MatSeqAIJSetPreallocationCSR(result, starts.data(), columns.data(), rows.values.data()), "filling a matrix");
  check(MatMPIAIJSetPreallocationCSR(result, starts.data(), columns.data(), rows.values.data()), "filling a matrix");
  return result;
}

double smallest_diagonal(const Matrix& rows, int first) {
  double smallest = infinity;
  for (int i = 0; i < rows.size(); ++i) {
    for (int k = rows.starts[i]; k < rows.starts[i + 1]; ++k) {
      if (rows.columns[k] == first + i && rows.values[k] > 0) smallest = std::min(smallest, rows.values[k]);
    }
  }
  return smallest;
}

// Then elimination in the given order adds about as many entries as there are rows, at most.
bool is_nearly_triangular(const Matrix& matrix) {
  std::int64_t envelope = 0;
  for (int row = 0; row < matrix.size(); ++row) envelope += matrix.columns[matrix.starts[row + 1] - 1] - row;
  return envelope <= matrix.size();
}

int largest_block(const std::vector<int>& block) {
  std::vector<int> sizes(block.size(), 0);
  for (const int b : block) ++sizes[b];
  return *std::max_element(sizes.begin(), sizes.end());
}

// Blocks in the order of their dependencies, and within each an order that keeps the fill low.
std::vector<int> elimination_order(const Matrix& matrix) {
  const std::vector<int> block = dependency_blocks(matrix);
  std::vector<int> order(matrix.size());
  std::iota(order.begin(), order.end(), 0);
  if (largest_block(block) > 32) {
    const Matrix pattern = assemble(matrix.size(), [&](auto add) {
      for (int row = 0; row < matrix.size(); ++row) {
        for (int k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k) {
          if (block[matrix.columns[k]] != block[row]) continue;
          add(row, matrix.columns[k], 1.0);
          add(matrix.columns[k], row, 1.0);
        }
      }
    });
    OwnedIndices rows;
    OwnedIndices columns;
    check(MatGetOrdering(to_petsc(pattern, MPI_COMM_SELF, pattern.size()), fill_reducing, rows.out(), columns.out()),
          "ordering");
    const PetscInt* indices = nullptr;
    check(ISGetIndices(rows, &indices), "ordering");
    std::copy_n(indices, order.size(), order.begin());
    check(ISRestoreIndices(rows, &indices), "ordering");
  }
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return block[a] < block[b]; });
  return order;
}

}  // namespace

Rows own_rows(int size, Ranks ranks) {
  if (!ranks) return {0, size};
  const Team& team = *ranks->team;
  return {first_row(size, team.rank(), team.size()), first_row(size, team.rank() + 1, team.size())};
}

class Solver::State {
 public:
  State(Matrix rows, int size, std::string prefix, Ranks ranks, bool little_fill)
      : prefix_(std::move(prefix)), size_(size), little_fill_(little_fill) {
    share_rows(ranks);
    set_up_symmetric(std::move(rows));
  }

  State(Matrix matrix, Problem problem, std::string prefix, Ranks ranks)
      : prefix_(std::move(prefix)), size_(matrix.size()) {
    share_rows(ranks);
    if (problem == Problem::positive_definite) {
      if (ranks_) matrix = slice(matrix, own_rows(size_, ranks_));
      set_up_symmetric(std::move(matrix));
      return;
    }
    const bool iterates =
        problem == Problem::downstream
            ? ranks.has_value()
            : !is_nearly_triangular(matrix) && largest_block(dependency_blocks(matrix)) > largest_cheap_block;
    if (iterates) {
      set_up_incomplete(matrix);
      fallback_ = std::move(matrix);
    } else {
      set_up_exact(std::move(matrix));
    }
  }

  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() {
    ksp_ = {};
    // Later solvers must not depend on this one having been there.
    if (has_own_ordering_) PetscOptionsClearValue(nullptr, ("-" + prefix_ + ordering_option).c_str());
    if (is_large_and_shared()) release_freed_memory();
  }

  void solve(std::span<const double> right, std::span<double> solution) {
    KSPConvergedReason reason = order_.empty() ? solve_in_place(right, solution) : solve_permuted(right, solution);
    if (reason < 0 && fallback_) {  // too much diffusion for ILU
      set_up_exact(*std::exchange(fallback_, std::nullopt));
      reason = order_.empty() ? solve_in_place(right, solution) : solve_permuted(right, solution);
    }
    if (reason < 0) throw NumericalError(fmt::format("the {}solver failed: {}", prefix_, KSPConvergedReasons[reason]));
  }

 private:
  bool is_large_and_shared() const { return ranks_ && size_ > largest_cholesky; }

  void share_rows(Ranks ranks) {
    ranks_ = ranks;
    comm_ = ranks ? MPI_Comm_f2c(ranks->handle) : MPI_COMM_SELF;
    rank_ = ranks ? ranks->team->rank() : 0;
    const int count = ranks ? ranks->team->size() : 1;
    firsts_.resize(count + 1);
    counts_.resize(count);
    for (int r = 0; r <= count; ++r) firsts_[r] = first_row(size_, r, count);
    for (int r = 0; r < count; ++r) counts_[r] = firsts_[r + 1] - firsts_[r];
  }

  PC create(const Matrix& rows, KSPType method, PCType preconditioner, double tolerance, int iterations) {
    const OwnedMat mat = to_petsc(rows, comm_, size_);
    right_ = {};
    solution_ = {};
    ksp_ = {};
    for (OwnedVec* vec : {&right_, &solution_}) {
      check(counts_.size() > 1 ? VecCreateMPIWithArray(comm_, 1, counts_[rank_], size_, nullptr, vec->out())
                               : VecCreateSeqWithArray(comm_, 1, size_, nullptr, vec->out()),
            "creating a vector");
    }
    const bool is_symmetric = std::string_view(method) == KSPCG || std::string_view(preconditioner) == PCCHOLESKY;
    if (is_symmetric) check(MatSetOption(mat, MAT_SPD, PETSC_TRUE), "creating a matrix");
    PC pc = nullptr;
    check(KSPCreate(comm_, ksp_.out()), "creating a solver");
    check(KSPSetOperators(ksp_, mat, mat), "creating a solver");
    check(KSPSetOptionsPrefix(ksp_, prefix_.c_str()), "creating a solver");
    check(KSPSetType(ksp_, method), "creating a solver");
    // In tight rock the residual of conjugate gradients may first grow by as much as the contrast.
    const double divergence = is_symmetric ? PETSC_MAX_REAL : PETSC_DEFAULT;
    check(KSPSetTolerances(ksp_, tolerance, 0, divergence, iterations), "creating a solver");
    check(KSPGetPC(ksp_, &pc), "creating a solver");
    check(PCSetType(pc, preconditioner), "creating a solver");
    return pc;
  }

  // Factorisation waits for the first solve, by when the caller's copy of the matrix is gone.
  void apply_options() { check(KSPSetFromOptions(ksp_), "reading the " + prefix_ + " options"); }

  // False if the option has a value already.
  bool set_default(const std::string& option, const char* value) {
    const std::string name = "-" + prefix_ + option;
    PetscBool given = PETSC_FALSE;
    check(PetscOptionsHasName(nullptr, nullptr, name.c_str(), &given), "setting an option");
    if (given == PETSC_FALSE) check(PetscOptionsSetValue(nullptr, name.c_str(), value), "setting an option");
    return given == PETSC_FALSE;
  }

  // PETSc's factorisations and smoothers take any pivot below about 1e-14 for zero, and tight rock conducts far less in
  // SI units. One factor for all rows keeps the constant vector smooth, as multigrid needs, and a power of four changes
  // no digit of a Cholesky factor.
  void scale_up(Matrix& rows) {
    double smallest = smallest_diagonal(rows, firsts_[rank_]);
    if (ranks_) MPI_Allreduce(MPI_IN_PLACE, &smallest, 1, MPI_DOUBLE, MPI_MIN, comm_);
    if (!std::isnormal(smallest)) return;
    scale_ = std::ldexp(1.0, -2 * (std::ilogb(smallest) / 2));
    for (double& value : rows.values) value *= scale_;
  }

  bool will_use_gamg() {
    PC pc = nullptr;
    PCType type = nullptr;
    std::array<char, 64> chosen{};
    PetscBool given = PETSC_FALSE;
    check(KSPGetPC(ksp_, &pc), "creating a solver");
    check(PCGetType(pc, &type), "creating a solver");
    check(PetscOptionsGetString(nullptr, prefix_.c_str(), "-pc_type", chosen.data(), chosen.size(), &given),
          "reading an option");
    return std::string_view(given == PETSC_TRUE ? chosen.data() : type) == PCGAMG;
  }

  // GAMG's defaults do not suit a contrast of many orders. Its Chebyshev smoother rests on an estimated eigenvalue, and
  // turns indefinite if that is too low; Gauss-Seidel cannot. The threshold keeps matrix out of a fracture's
  // aggregates.
  void prepare_gamg() {
    set_default("mg_levels_ksp_type", "richardson");
    set_default("mg_levels_pc_type", "sor");
    set_default("pc_gamg_threshold", "0.02");
  }

  void set_up_symmetric(Matrix rows) {
    constexpr double tolerance = 1e-8;  // callers refine iteratively
    const auto set_up = [&] {
      scale_up(rows);
      if (ranks_ || size_ > (little_fill_ ? largest_sparse_cholesky : largest_cholesky)) {
        create(rows, KSPCG, multigrid, tolerance, 2000);
      } else {
        PC pc = create(rows, KSPPREONLY, PCCHOLESKY, tolerance, 2000);
        check(PCFactorSetMatSolverType(pc, cholesky_package), "choosing a factorisation");
        // Dense blocks pay only in a fuller factor than CHOLMOD assumes, since it enters OpenMP for each.
        set_default("mat_cholmod_supernodal_switch", "120");
        // Minimum degree alone. CHOLMOD would go on to METIS, which takes longer than the factorisation that it
        // shortens.
        has_own_ordering_ = little_fill_ && set_default(ordering_option, "2");
      }
      rows = {};
      if (is_large_and_shared()) release_freed_memory();
      if (will_use_gamg()) prepare_gamg();
      apply_options();
    };
    in_lockstep(ranks_, set_up, error_patience);
  }

  // The tolerance applies to the preconditioned residual, which is close to the error.
  void set_up_incomplete(const Matrix& matrix) {
    const Matrix part = ranks_ ? slice(matrix, own_rows(size_, ranks_)) : Matrix();
    const auto set_up = [&] {
      create(ranks_ ? part : matrix, KSPBCGS, PCBJACOBI, 1e-13, 60 + 2 * static_cast<int>(counts_.size()));
      set_default("sub_pc_factor_zeropivot", "0");
      apply_options();
    };
    in_lockstep(ranks_, set_up, error_patience);
  }

  // Every rank factorises the whole: a triangular sweep cannot be shared.
  void set_up_exact(Matrix matrix) {
    share_rows({});
    if (!is_nearly_triangular(matrix)) {
      order_ = elimination_order(matrix);
      matrix = permuted(matrix, order_);
    }
    PC pc = create(matrix, KSPPREONLY, PCLU, 1e-13, 2000);
    check(PCFactorSetMatOrderingType(pc, MATORDERINGNATURAL), "choosing an ordering");
    check(PCFactorSetZeroPivot(pc, 0), "choosing a factorisation");  // flows in m²/s are far below PETSc's default
    check(PCFactorSetFill(pc, order_.empty() ? 1.5 : ample_fill(matrix.size())), "choosing a factorisation");
    apply_options();
  }

  KSPConvergedReason solve_in_place(std::span<const double> right, std::span<double> solution) {
    right = right.subspan(firsts_[rank_], counts_[rank_]);
    if (scale_ != 1) {
      scratch_.resize(right.size());
      for (std::size_t i = 0; i < right.size(); ++i) scratch_[i] = scale_ * right[i];
      right = scratch_;
    }
    KSPConvergedReason reason = KSP_CONVERGED_ITS;
    in_lockstep(
        ranks_, [&] { reason = solve_own_rows(right.data(), solution.data() + firsts_[rank_]); }, error_patience);
    if (ranks_) {  // every rank has come this far
      MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_DOUBLE, solution.data(), counts_.data(), firsts_.data(), MPI_DOUBLE, comm_);
    }
    return reason;
  }

  KSPConvergedReason solve_own_rows(const double* right, double* solution) {
    check(VecPlaceArray(right_, right), "placing a vector");
    check(VecPlaceArray(solution_, solution), "placing a vector");
    KSPConvergedReason reason = KSP_CONVERGED_ITS;
    if (factors_ != nullptr) {
      check(PCApply(factors_, right_, solution_), "solving");
    } else {
      check(KSPSolve(ksp_, right_, solution_), "solving");
      check(KSPGetConvergedReason(ksp_, &reason), "solving");
      PetscBool is_direct = PETSC_FALSE;
      check(PetscObjectTypeCompare(reinterpret_cast<PetscObject>(KSP{ksp_}), KSPPREONLY, &is_direct), "solving");
      if (is_direct == PETSC_TRUE && reason > 0) check(KSPGetPC(ksp_, &factors_), "solving");
    }
    check(VecResetArray(right_), "placing a vector");
    check(VecResetArray(solution_), "placing a vector");

    return reason;
  }

  KSPConvergedReason solve_permuted(std::span<const double> right, std::span<double> solution) {
    scratch_.resize(order_.size());
    for (std::size_t i = 0; i < order_.size(); ++i) solution[i] = right[order_[i]];
    const KSPConvergedReason reason = solve_in_place(solution, scratch_);
    for (std::size_t i = 0; i < order_.size(); ++i) solution[order_[i]] = scratch_[i];
    return reason;
  }

  Scope petsc_;
  std::string prefix_;
  int size_;
  bool little_fill_ = false;
  bool has_own_ordering_ = false;
  Ranks ranks_;
  MPI_Comm comm_ = MPI_COMM_SELF;
  int rank_ = 0;
  std::vector<int> firsts_;  // each rank's rows
  std::vector<int> counts_;
  std::vector<int> order_;  // empty if the rows are in their own order
  double scale_ = 1;        // of the matrix that PETSc holds
  std::vector<double> scratch_;
  std::optional<Matrix> fallback_;
  OwnedKsp ksp_;
  PC factors_ = nullptr;  // once a direct solve has worked; KSPSolve would add a pass over the vector to each
  OwnedVec right_;
  OwnedVec solution_;
};

Solver::Solver(Matrix matrix, Problem problem, const std::string& prefix, Ranks ranks)
    : state_(matrix.size() > 0 ? std::make_unique<State>(std::move(matrix), problem, prefix, ranks) : nullptr) {}
Solver::Solver(Matrix rows, int size, const std::string& prefix, Ranks ranks, bool little_fill)
    : state_(size > 0 ? std::make_unique<State>(std::move(rows), size, prefix, ranks, little_fill) : nullptr) {}
Solver::Solver(Solver&&) noexcept = default;
Solver& Solver::operator=(Solver&&) noexcept = default;
Solver::~Solver() = default;

void Solver::solve(std::span<const double> right, std::span<double> solution) {
  if (state_) state_->solve(right, solution);
}

}  // namespace kluft::linalg

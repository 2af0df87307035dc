#include <gtest/gtest.h>
#include <kluft/core/errors.hpp>

#include <cmath>

#include "core/random.hpp"
#include "linalg/recurrence.hpp"

namespace kluft::linalg {
namespace {

// Advection to the right and diffusion on a square lattice, with rows in a scrambled order if `stride` is above one.
Matrix lattice(int side, double flow, double diffusion, int stride = 1) {
  const int size = side * side;
  const auto at = [&](int i) { return static_cast<int>(std::int64_t{i} * stride % size); };
  return assemble(size, [&](auto add) {
    for (int i = 0; i < size; ++i) {
      add(at(i), at(i), flow + 4 * diffusion);
      if (i % side > 0) add(at(i), at(i - 1), -flow);
      for (const int j : {i % side > 0 ? i - 1 : -1, i - side}) {
        if (j < 0 || diffusion == 0) continue;
        add(at(i), at(j), -diffusion);
        add(at(j), at(i), -diffusion);
      }
    }
  });
}

double error_of(const Matrix& matrix, Problem problem) {
  Random random(1, 0, "solution");
  std::vector<double> exact(matrix.size());
  for (double& value : exact) value = random.uniform();
  std::vector<double> right(exact.size(), 0.0);
  for (int row = 0; row < matrix.size(); ++row) {
    for (int k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k)
      right[row] += matrix.values[k] * exact[matrix.columns[k]];
  }
  Solver solver(matrix, problem, "test_");
  std::vector<double> solution(exact.size());
  double error = 0;
  for (int again = 0; again < 2; ++again) {
    solver.solve(right, solution);
    for (std::size_t i = 0; i < exact.size(); ++i) error = std::max(error, std::abs(solution[i] - exact[i]));
  }
  return error;
}

TEST(Solver, RecoversAKnownSolutionAtTheScaleOfRealFlows) {
  EXPECT_LT(error_of(lattice(30, 0, 1e-18), Problem::positive_definite), 1e-11);
  EXPECT_LT(error_of(lattice(30, 1e-18, 0), Problem::downstream), 1e-11);
  EXPECT_LT(error_of(lattice(30, 1e-18, 0, 7), Problem::downstream), 1e-11);
  EXPECT_LT(error_of(lattice(30, 1e-18, 1e-19, 7), Problem::downstream), 1e-11);
}

TEST(Solver, IteratesOnLargeBlocksAndFactorisesWhereThatFails) {
  EXPECT_LT(error_of(lattice(200, 1e-18, 1e-20), Problem::downstream_once), 1e-9);
  EXPECT_LT(error_of(lattice(200, 0, 1e-18), Problem::downstream_once), 1e-9);
}

TEST(Solver, ThrowsOnASingularMatrix) {
  const Matrix singular = assemble(2, [](auto add) { add(0, 0, 1.0); });
  EXPECT_THROW(error_of(singular, Problem::downstream), NumericalError);
}

TEST(Assembly, OfSomeRowsEqualsThatSliceOfTheWhole) {
  const auto entries = [](auto add) {
    Random random(3, 0, "entries");
    for (int k = 0; k < 300; ++k) {
      const auto row = static_cast<int>(random.below(40));
      const auto column = static_cast<int>(random.below(40));
      add(row, column, random.uniform());
    }
  };
  for (const Rows rows : {Rows{0, 13}, Rows{13, 13}, Rows{13, 40}}) {
    const Matrix own = assemble(rows, entries);
    const Matrix part = slice(assemble(40, entries), rows);
    EXPECT_EQ(own.starts, part.starts);
    EXPECT_EQ(own.columns, part.columns);
    EXPECT_EQ(own.values, part.values);
  }
}

TEST(DependencyBlocks, MatchMutualReachability) {
  constexpr int size = 60;
  Random random(2, 0, "graph");
  std::vector<std::vector<bool>> reaches(size, std::vector<bool>(size, false));
  for (int i = 0; i < 75; ++i) reaches[random.below(size)][random.below(size)] = true;
  const std::vector<int> block = dependency_blocks(assemble(size, [&](auto add) {
    for (int i = 0; i < size * size; ++i) {
      if (reaches[i / size][i % size]) add(i / size, i % size, 1.0);
    }
  }));
  for (int via = 0; via < size; ++via) {
    for (int i = 0; i < size * size; ++i) {
      if (reaches[i / size][via] && reaches[via][i % size]) reaches[i / size][i % size] = true;
    }
  }
  for (int i = 0; i < size * size; ++i) {
    const int a = i / size;
    const int b = i % size;
    EXPECT_EQ(block[a] == block[b], a == b || (reaches[a][b] && reaches[b][a]));
    EXPECT_TRUE(!reaches[a][b] || block[b] <= block[a]);
  }
}

TEST(Recurrence, FillsATankGeometrically) {
  const auto scalar = [](double value) { return assemble(1, [&](auto add) { add(0, 0, value); }); };
  Recurrence tank({scalar(2), scalar(1), {1.0}, {8.0}}, "test_");
  std::vector<double> level{0};
  EXPECT_EQ(tank.advance(level, 3), (std::vector{4.0, 6.0, 7.0}));
}

}  // namespace
}  // namespace kluft::linalg

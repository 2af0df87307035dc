#pragma once

#include "linalg/shifted.hpp"
#include "transport/grid.hpp"

namespace kluft::transport {

/// Where a finer mesh would change the curve. The curve's Laplace transform changes with a face's conductance by the
/// drop across it of the transformed concentration times that of its adjoint (Becker and Rannacher 2001). A face's
/// error acts like a conductance in proportion to its flow, and to the storage that the mesh lumps beside it.
class Sensitivity {
 public:
  explicit Sensitivity(const Grid& grid);

  /// Counts another gauge beside the outflow, so that a reading of `scale` weighs as much as this share of the release.
  void watch(const Gauge& gauge, double share, double scale);

  /// Adds the sensitivity of the transform at the solver's shift, which is `rate` (1/s) with decay. It costs two
  /// solves.
  void add(linalg::ShiftedSolver& solver, double rate);
  std::vector<double> by_triangle(const mesh::Mesh& mesh) const;

 private:
  const Grid& grid_;
  std::vector<double> watched_;  ///< m²/s by cell: what drives the adjoint
  std::vector<double> by_cell_;
};

}  // namespace kluft::transport

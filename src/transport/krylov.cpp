#include "transport/krylov.hpp"

#include <Eigen/LU>
#include <unsupported/Eigen/MatrixFunctions>

#include <utility>

#include "core/vec.hpp"

namespace kluft::transport {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr int most_powers = 40;  // beyond, orthogonalising costs more than a new start
constexpr int powers_between_checks = 4;

}  // namespace

// The basis holds √V times the state, in which its inner product is the plain one.
class Krylov::State {
 public:
  State(linalg::ShiftedSolver& solver, std::span<const double> storage, std::span<const Gauge> gauges)
      : solver_(solver),
        gauges_(gauges),
        root_(Eigen::Map<const VectorXd>(storage.data(), std::ssize(storage)).cwiseSqrt()),
        inverse_root_((root_.array() > 0).select(root_.cwiseInverse(), 0.0)),
        basis_(root_.size(), most_powers + 1),
        right_(root_.size()),
        solution_(root_.size()) {}

  void follow(std::span<const double> start, const Span& span) {
    hessenberg_.setZero(most_powers + 1, most_powers);
    gauged_.resize(std::ssize(gauges_), most_powers + 1);
    basis_.col(0) = root_.cwiseProduct(Eigen::Map<const VectorXd>(start.data(), root_.size()));
    norm_ = basis_.col(0).norm();
    normalize(0, norm_);
    lay_out_times(span);

    path_.resize(0, 0);
    MatrixXd before;
    for (int powers = 1;; ++powers) {
      const bool exhausted = !add_power(powers);
      if (!exhausted && (powers % powers_between_checks != 0)) continue;
      before = std::exchange(path_, integrate(powers, span));
      const std::size_t accurate = exhausted ? times.size() : count_accurate(before, span);
      if (accurate < times.size() && powers < most_powers) continue;
      times.resize(accurate > 0 && path_.col(accurate - 1).allFinite() ? accurate : 1);
      readings = gauged_.leftCols(powers) * path_.leftCols(times.size());
      return;
    }
  }

  void add_states(std::span<const double> weights, std::span<double> sum) const {
    const VectorXd combined =
        path_.leftCols(std::ssize(weights)) * Eigen::Map<const VectorXd>(weights.data(), std::ssize(weights));
    Eigen::Map<VectorXd>(sum.data(), root_.size()) +=
        inverse_root_.cwiseProduct(basis_.leftCols(path_.rows()) * combined);
  }

  std::vector<double> times;
  MatrixXd readings;  // by gauge and time
  int solves = 0;

 private:
  void lay_out_times(const Span& span) {
    times.assign(1, 0.0);
    for (double step = span.first_step; times.back() < span.length;) {
      times.push_back(times.back() + step);
      if ((times.size() - 1) % span.steps == 0) step *= 2;
    }
  }

  void normalize(int column, double norm) {
    basis_.col(column) /= norm;
    for (int g = 0; g < gauged_.rows(); ++g) {
      gauged_(g, column) = 0;
      for (std::size_t i = 0; i < gauges_[g].cells.size(); ++i) {
        const int cell = gauges_[g].cells[i];
        gauged_(g, column) += gauges_[g].weights[i] * inverse_root_[cell] * basis_(cell, column);
      }
    }
  }

  // One step of Arnoldi's method. False if the powers so far span all later ones.
  bool add_power(int column) {
    right_ = root_.cwiseProduct(basis_.col(column - 1));
    solver_.solve({right_.data(), right_.data() + right_.size()}, {solution_.data(), solution_.data() + right_.size()});
    ++solves;
    auto added = basis_.col(column);
    const auto earlier = basis_.leftCols(column);
    added = root_.cwiseProduct(solution_);
    const double whole = added.norm();
    double left = whole;
    // Gram and Schmidt again, only if most digits have cancelled.
    for (double before = infinity; left < 1e-3 * before && left > 1e-14 * whole;) {
      const VectorXd overlap = earlier.transpose() * added;
      added.noalias() -= earlier * overlap;
      hessenberg_.col(column - 1).head(column) += overlap;
      before = std::exchange(left, added.norm());
    }
    if (!(left > 1e-14 * whole)) return false;
    hessenberg_(column, column - 1) = left;
    normalize(column, left);
    return true;
  }

  // The coordinates of the state at each time. With H the projection of (A + σV)⁻¹V, they obey dy/dt = (σ − H⁻¹) y.
  MatrixXd integrate(int powers, const Span& span) const {
    const MatrixXd rate = span.shift * MatrixXd::Identity(powers, powers) -
                          hessenberg_.topLeftCorner(powers, powers).partialPivLu().inverse();
    MatrixXd path = MatrixXd::Constant(powers, std::ssize(times), not_a_number);
    if (!rate.allFinite()) return path;
    MatrixXd step = (span.first_step * rate).exp();
    path.col(0) = norm_ * VectorXd::Unit(powers, 0);
    for (int i = 1; i < path.cols(); ++i) {
      path.col(i).noalias() = step * path.col(i - 1);
      if (i % span.steps == 0) step = step * step;
    }
    return path;
  }

  // How many times from the start the last powers have left alone: the gauges at all of them, and at the last the
  // state too, which the next span starts from. The state is judged against its change, since most of it may be at
  // rest.
  std::size_t count_accurate(const MatrixXd& before, const Span& span) const {
    if (before.size() == 0) return 0;
    const double state_tolerance = 3 * span.tolerance;  // its errors mostly cancel in the outflow
    MatrixXd change = path_;
    change.topRows(before.rows()) -= before;
    const MatrixXd values = gauged_.leftCols(path_.rows()) * path_;
    const MatrixXd changes = gauged_.leftCols(path_.rows()) * change;
    const Eigen::Map<const Eigen::ArrayXd> floors(span.floors.data(), values.rows());
    std::size_t count = 0;
    for (int i = 1; i < path_.cols(); ++i) {
      if (times[i] < span.unchecked) continue;
      if (!(changes.col(i).array().abs() <= span.tolerance * values.col(i).array().abs().max(floors)).all()) break;
      if (change.col(i).norm() <= state_tolerance * (path_.col(i) - path_.col(0)).norm() + 1e-13 * norm_) count = i + 1;
    }
    return count;
  }

  linalg::ShiftedSolver& solver_;
  std::span<const Gauge> gauges_;
  VectorXd root_;
  VectorXd inverse_root_;
  MatrixXd basis_;
  MatrixXd hessenberg_;
  MatrixXd gauged_;  // by gauge and power
  MatrixXd path_;    // by power and time
  double norm_ = 0;
  VectorXd right_;
  VectorXd solution_;
};

Krylov::Krylov(linalg::ShiftedSolver& solver, std::span<const double> storage, std::span<const Gauge> gauges)
    : state_(std::make_unique<State>(solver, storage, gauges)) {}
Krylov::~Krylov() = default;

void Krylov::follow(std::span<const double> start, const Span& span) { state_->follow(start, span); }
const std::vector<double>& Krylov::times() const { return state_->times; }
double Krylov::reading(std::size_t gauge, std::size_t time) const {
  return state_->readings(static_cast<int>(gauge), static_cast<int>(time));
}
void Krylov::add_states(std::span<const double> weights, std::span<double> sum) const {
  state_->add_states(weights, sum);
}
int Krylov::solves() const { return state_->solves; }

}  // namespace kluft::transport

#include "simulation/ladder.hpp"

#include <utility>

#include "core/stopwatch.hpp"
#include "mesh/refine.hpp"
#include "transport/errors.hpp"

namespace kluft::simulation {
namespace {

constexpr double flow_reduction = 1.0 / 3;
constexpr double best_gain = 4;  // of a rung, at second order

// Each rung costs about three times the last. Three are allowed at a tolerance of 0.01, and more at a tighter one.
int most_rungs(double tolerance) {
  return 3 + static_cast<int>(std::max(std::ceil(std::log(0.01 / tolerance) / std::log(3) - 0.01), 0.0));
}

class Ladder {
 public:
  Ladder(const Stages& stages, mesh::Mesh mesh, double tolerance)
      : stages_(stages), tolerance_(tolerance), centred_(stages.section.boundary.has_two_pressures()) {
    // Between two pressures the discharge's bound is far wider than the curve's error, and scaling the flows mends most
    // of that. So the curve may stop on a coarser mesh than the discharge needs.
    foot_ = stages.adapt(stages.flow(std::move(mesh)), (centred_ ? 20 : 1 / flow_reduction) * tolerance);
  }

  // Gives up as soon as `rungs` more cannot meet the tolerance.
  Climb climb(Scheme scheme, int rungs) {
    transport::Settings settings = stages_.model.transport;
    settings.scheme = scheme;
    settings.time_refinement /= 2;
    const bool exact_paths = scheme == Scheme::particles && !stages_.media.pores.disperses();
    Climb last = solve(foot_, settings, {.moments = false, .sensitivity = true});
    for (int rung = 1; last.flow.field.discharge > 0; ++rung) {
      settings.time_refinement *= 2;
      flow::Solution finer = refined(last);
      if (rung == 1) find_discharge(finer);
      Climb next = solve(std::move(finer), settings, {.sensitivity = true});
      const double end = stages_.times.back();
      next.transport.errors = estimate_errors(next.transport, last.transport, 1, end);
      // Solute that takes one exact path arrives as a jump, whose time is all that can be asked for.
      const double error = exact_paths ? estimate_errors(next.transport, last.transport, 1, end, tolerance_).curve
                                       : next.transport.errors.curve;
      const double excess = error / (tolerance_ * std::max(next.transport.response.moments.mass, least_surviving));
      last = std::move(next);
      last.met = excess <= 1;
      if (is_top(last, excess, rungs - rung, scheme)) break;
    }
    if (!(last.flow.field.discharge > 0)) last.met = true;
    if (is_bettered(last.flow)) last.carrier = std::exchange(last.flow, *best_);
    last.transport_seconds = seconds_;
    return last;
  }

 private:
  // Below this share of the injected mass, what survives decay is held to an absolute error.
  static constexpr double least_surviving = 1e-9;

  // `excess` is the curve's error over the tolerance.
  bool is_top(const Climb& rung, double excess, int rungs_left, Scheme scheme) const {
    const flow::Solution& flow = rung.flow;
    const auto vertices = static_cast<double>(flow.mesh.points.size());
    if (3 * vertices > stages_.section.mesh.max_vertices || rungs_left <= 0) return true;
    // A solve that took less than starting the program is bettered even if it meets the tolerance.
    constexpr double cheap = 3e5;  // vertices times solves
    if (scheme == Scheme::reduced && excess > 0.1 && vertices * rung.transport.response.steps < cheap) return false;
    const bool flow_met = centred_ || flow.error <= tolerance_;
    return flow_met && (excess <= 1 || excess > std::pow(best_gain, rungs_left));
  }

  void find_discharge(const flow::Solution& from) {
    if (!centred_ || best_ || from.error <= 2 * tolerance_) return;
    best_ = stages_.adapt(from, 2 * tolerance_);
    centre_between_bounds(*best_);
  }

  bool is_bettered(const flow::Solution& flow) const { return best_ && best_->error < flow.error; }

  flow::Solution refined(const Climb& rung) const {
    constexpr double exact = 1e-12;  // rounding is no guide to refinement
    const double reduction = rung.flow.error > exact ? flow_reduction : 2;
    // Refining for the flow splits many of the sensitive triangles too, unless the flow is right already.
    const double sensitive_share = rung.flow.error > tolerance_ / 10 ? 0.5 : 0.9;
    return stages_.flow(mesh::refine_adaptively(rung.flow.mesh, rung.flow.conservative.error, reduction,
                                                stages_.section.mesh.max_vertices,
                                                {rung.transport.response.sensitivity, sensitive_share}));
  }

  Climb solve(flow::Solution flow, const transport::Settings& settings, Stages::Needs needs) {
    if (centred_) centre_between_bounds(flow);
    if (is_bettered(flow)) scale(flow, best_->field.discharge / flow.field.discharge);
    const Stopwatch running;
    transport::Breakthrough result = stages_.transport(flow, settings, needs);
    seconds_ += running.seconds();
    return {.flow = std::move(flow), .transport = std::move(result)};
  }

  const Stages& stages_;
  double tolerance_;
  bool centred_;
  flow::Solution foot_;
  std::optional<flow::Solution> best_;
  double seconds_ = 0;
};

}  // namespace

Climb climb(const Stages& stages, mesh::Mesh mesh, double tolerance) {
  Ladder ladder(stages, std::move(mesh), tolerance);
  const Scheme scheme = stages.model.transport.scheme;
  if (scheme != Scheme::automatic) return ladder.climb(scheme, most_rungs(tolerance));
  if (stages.media.pores.disperses()) return ladder.climb(Scheme::reduced, most_rungs(tolerance));

  // Advection alone can keep fronts sharper than any mesh, and particles follow those exactly.
  Climb volumes = ladder.climb(Scheme::reduced, most_rungs(tolerance) - 2);
  if (volumes.met) return volumes;
  Climb particles = ladder.climb(Scheme::particles, most_rungs(tolerance));
  if (stages.model.transport.decay == 0) {  // then the mean is storage over discharge, which no sample betters
    const double mean =
        volumes.transport.response.moments.mean * volumes.flow.field.discharge / particles.flow.field.discharge;
    particles.transport.mean_arrival += mean - particles.transport.response.moments.mean;
  }
  return particles;
}

}  // namespace kluft::simulation

#include "transport/reconstruction.hpp"
#include "transport/stepper.hpp"

namespace kluft::transport {
namespace {

// Water leaves a cell with θ·c_new + (1 − θ)·c_old + δ. The limits on δ make the right-hand side a convex combination
// of old values, and the matrix is an M-matrix, so concentrations stay within [0, 1] at any step.
class HighResolution : public Stepper {
 public:
  HighResolution(const Grid& grid, double refinement, linalg::Ranks ranks)
      : Stepper(grid),
        grid_(grid),
        shape_(grid),
        refinement_(refinement),
        ranks_(ranks),
        rules_(grid.size()),
        previous_(concentration_),
        right_(grid.size() + 1) {
    for (int i = 0; i < grid.size(); ++i) {
      if (grid.cells[i].release > 0) inlets_.push_back(i);
      if (grid.cells[i].outflow > 0) outlets_.push_back(i);
    }
  }

  Step advance(double time, double arrived) override {
    const double last_step = step_;
    if (taken_++ % 8 == 0) {
      const double wanted = choose_step(time, arrived) / refinement_;
      // Each change costs a factorisation, and a large one would leave a blip in the curve.
      constexpr double notch = 1.2;
      const bool gentle = step_ > 0 && arrived > 1e-6 && arrived < tail_start;
      if (wanted > notch * step_ || wanted < step_ / (notch * notch)) {
        prepare(gentle ? std::clamp(wanted, step_ / notch, step_ * notch) : wanted);
      }
    }
    std::fill(right_.begin(), right_.end(), 0.0);
    advect();
    disperse();
    correct_dispersion(last_step > 0 ? step_ / last_step : 0);
    std::swap(previous_, concentration_);
    solver_->solve(std::span(right_).first(grid_.size()), concentration_);
    Step step{step_, right_.back() / grid_.released};
    for (const int i : outlets_) {
      const double share = grid_.cells[i].outflow / grid_.released * concentration_[i];
      step.outflow += (1 - rules_[i].old_share) * share;
      step.outlet += share;
    }
    return step;
  }

 private:
  struct Rule {
    double old_share;  // 1 − θ
    double kept;       // m²/s: the weight of the cell's old value in its own equation
    double room;       // what of that the mean δ may use, over the cell's throughflow
    float lead_x;      // m: the mean δ is the gradient times this
    float lead_y;
    bool is_inlet;
  };
  struct Coupling {
    int from;
    int to;
    double conductance;
  };

  // The step at which three quarters of the present change in stored solute happens in cells that stay explicit.
  // Volumes that are tiny, or that the front has passed, thus have no say.
  double choose_step(double time, double arrived) const {
    const double scale = std::max(time, grid_.first_arrival);
    if (arrived > tail_start) return scale / (arrived > 0.99999 ? 12 : 50);  // the tail is smooth
    const double shortest = scale / 400;                                     // bounds the cost on very fine meshes
    constexpr int bins = 9;                                                  // quarter octaves, up to scale / 100
    std::array<double, bins> change{};
    for (int i = 0; i < grid_.size(); ++i) {
      const double stored = grid_.cells[i].storage * std::abs(concentration_[i] - previous_[i]);
      if (stored == 0) continue;
      const double transit = explicit_courant * grid_.cells[i].storage / grid_.throughflow[i];
      change[static_cast<int>(std::clamp(4 * std::log2(transit / shortest), 0.0, bins - 1.0))] += stored;
    }
    std::partial_sum(change.begin(), change.end(), change.begin());
    const auto bin = std::lower_bound(change.begin(), change.end(), change.back() / 4) - change.begin();
    return shortest * std::exp2(static_cast<double>(bin) / 4);
  }

  void prepare(double step) {
    step_ = step;
    solver_.reset();
    weak_.clear();
    corrected_.clear();
    std::vector<double> spare(grid_.size());  // storage over step, less what explicit dispersion takes
    std::vector<bool> stiff(grid_.size(), false);
    for (int i = 0; i < grid_.size(); ++i) spare[i] = grid_.cells[i].storage / step;
    std::vector<Link> implicit;
    for (const Link& link : grid_.links) {
      if (link.conductance == 0) continue;
      const auto has_spare = [&](int i) { return spare[i] - link.conductance > grid_.cells[i].storage / step / 2; };
      if (link.conductance > 0 && is_weak(grid_, link, step) && has_spare(link.from) && has_spare(link.to)) {
        weak_.push_back({link.from, link.to, link.conductance});
        spare[link.from] -= link.conductance;
        spare[link.to] -= link.conductance;
        continue;
      }
      corrected_.push_back({link.from, link.to, link.conductance});
      if (link.conductance < 0) continue;
      implicit.push_back(link);
      stiff[link.from] = stiff[link.to] = true;
    }
    for (int i = 0; i < grid_.size(); ++i) rules_[i] = rule_for(i, spare[i], stiff[i]);

    linalg::Matrix matrix = linalg::assemble(grid_.size(), [&](auto add) {
      for (int i = 0; i < grid_.size(); ++i) {
        add(i, i, grid_.cells[i].storage / step + (1 - rules_[i].old_share) * grid_.throughflow[i]);
      }
      for (const Link& link : grid_.links) {
        const double flow = (1 - rules_[link.from].old_share) * link.flow;
        if (flow > 0) add(link.to, link.from, -flow);
      }
      for (const Link& link : implicit) add_dispersion(link, add);
    });
    full_.assign(grid_.size(), 0.0);
    for (int i = 0; i < grid_.size(); ++i) {
      for (int k = matrix.starts[i]; k < matrix.starts[i + 1]; ++k) full_[i] += matrix.values[k];
    }
    solver_.emplace(std::move(matrix), linalg::Problem::downstream, "transport_", ranks_);
  }

  // θ is 0 (MUSCL–Hancock) where it can be, ½ where the cell is nearly emptied or dispersion is stiff, and beyond that
  // just enough to keep the old value's weight positive.
  Rule rule_for(int i, double spare, bool stiff) const {
    const double flow = grid_.throughflow[i];
    const double courant = flow > 0 ? flow / spare : 0;
    const double old_share = courant <= explicit_courant && !stiff ? 1 : std::min(0.5, 1 / courant);
    const auto& [to_outlet, velocity] = shape_.drift[i];
    // A slope from the old time is stable with θ = ½ up to a Courant number of one.
    const Vec2 lead = old_share == 1 ? to_outlet - step_ / 2 * velocity : to_outlet / std::max(courant, 1.0);
    return {old_share,
            grid_.cells[i].storage / step_ - old_share * flow,
            flow > 0 ? std::max(spare / flow - old_share, 0.0) : 0,
            static_cast<float>(lead.x),
            static_cast<float>(lead.y),
            grid_.cells[i].release > 0};
  }

  void advect() {
    const std::vector<double>& c = concentration_;
    for (const int i : inlets_) right_[i] += grid_.cells[i].release;
    for (int i = 0; i < grid_.size(); ++i) {
      const Rule& rule = rules_[i];
      Vec2 gradient;
      double below = 0;
      double above = rule.is_inlet ? std::max(1 - c[i], 0.0) : 0;
      for (int k = shape_.neighbour_starts[i]; k < shape_.neighbour_starts[i + 1]; ++k) {
        const auto& neighbour = shape_.neighbours[k];
        const double difference = c[neighbour.cell] - c[i];
        gradient += difference * Vec2{neighbour.x, neighbour.y};
        below = std::min(below, difference);
        above = std::max(above, difference);
      }
      // δ is a mean, which changes what stays behind, and a spread over the outlets, which does not.
      const double lowest = rule.old_share * below;
      const double highest = rule.old_share * above;
      const double mean =
          std::min(std::max(dot(gradient, Vec2{rule.lead_x, rule.lead_y}), std::max(lowest, -rule.room * above)),
                   std::min(highest, -rule.room * below));
      const std::span outlets(shape_.outlets.data() + shape_.outlet_starts[i],
                              shape_.outlets.data() + shape_.outlet_starts[i + 1]);
      double least = -tiny;
      double most = tiny;
      for (const auto& outlet : outlets) {
        const double spread = dot(gradient, outlet.offset);
        least = std::min(least, spread);
        most = std::max(most, spread);
      }
      gradient = std::min({1.0, (lowest - mean) / least, (highest - mean) / most}) * gradient;
      double moved = 0;
      for (const auto& outlet : outlets) {
        const double correction = mean + dot(gradient, outlet.offset);
        right_[outlet.cell] += outlet.flow * (rule.old_share * c[i] + correction);
        moved += outlet.flow * correction;
      }
      right_[i] += rule.kept * c[i] - moved;
    }
  }

  void disperse() {
    for (const auto& [from, to, conductance] : weak_) {
      const double flux = conductance * (concentration_[from] - concentration_[to]);
      right_[from] -= flux;
      right_[to] += flux;
    }
  }

  // Moves implicit dispersion from the new time to the middle of the step, by the change in the last one, and adds the
  // negative conductances that an M-matrix cannot hold. Limited after Zalesak (1979).
  void correct_dispersion(double step_ratio) {
    if (corrected_.empty()) return;
    gain_.assign(grid_.size(), tiny);
    loss_.assign(grid_.size(), tiny);
    fluxes_.clear();
    for (const auto& [from, to, conductance] : corrected_) {
      const double drop = concentration_[from] - concentration_[to];
      const double half_change = step_ratio * (drop - previous_[from] + previous_[to]) / 2;
      const double flux = conductance * (conductance > 0 ? -half_change : drop + half_change);
      fluxes_.push_back(flux);
      loss_[flux > 0 ? from : to] += std::abs(flux);
      gain_[flux > 0 ? to : from] += std::abs(flux);
    }
    for (int i = 0; i < grid_.size(); ++i) {
      gain_[i] = std::clamp((full_[i] - right_[i]) / gain_[i], 0.0, 1.0);
      loss_[i] = std::clamp(right_[i] / loss_[i], 0.0, 1.0);
    }
    for (std::size_t k = 0; k < corrected_.size(); ++k) {
      const auto [from, to, conductance] = corrected_[k];
      const double flux =
          fluxes_[k] * (fluxes_[k] > 0 ? std::min(loss_[from], gain_[to]) : std::min(gain_[from], loss_[to]));
      right_[from] -= flux;
      right_[to] += flux;
    }
  }

  static constexpr double explicit_courant = 0.9;
  static constexpr double tail_start = 0.999;
  static constexpr double tiny = 1e-200;  // spares a test for zero before each division

  const Grid& grid_;
  Reconstruction shape_;
  double refinement_;
  linalg::Ranks ranks_;
  double step_ = 0;
  int taken_ = 0;
  std::vector<int> inlets_;
  std::vector<int> outlets_;
  std::vector<Rule> rules_;
  std::vector<Coupling> weak_;
  std::vector<Coupling> corrected_;
  std::vector<double> previous_;
  std::vector<double> right_;  // and last, what leaves through the outline
  std::vector<double> full_;   // the right-hand side of unit concentration
  std::vector<double> fluxes_;
  std::vector<double> gain_;
  std::vector<double> loss_;
  std::optional<linalg::Solver> solver_;
};

}  // namespace

std::unique_ptr<Stepper> make_high_resolution(const Grid& grid, double refinement, linalg::Ranks ranks) {
  return std::make_unique<HighResolution>(grid, refinement, ranks);
}

}  // namespace kluft::transport

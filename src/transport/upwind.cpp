#include "linalg/recurrence.hpp"
#include "transport/stepper.hpp"

namespace kluft::transport {
namespace {

class Upwind : public Stepper {
 public:
  Upwind(const Grid& grid, std::span<const double> times, double refinement, linalg::Ranks ranks, bool keep_current)
      : Stepper(grid),
        grid_(grid),
        times_(times),
        refinement_(refinement),
        ranks_(ranks),
        batch_(keep_current ? 1 : 32) {}

  Step advance(double time, double /*arrived*/) override {
    if (is_current()) {
      if (is_outgrown(time)) {
        step_ = allowed_step(time);
        prepare();
      }
      int steps = 1;
      while (steps < batch_ && !is_outgrown(time + steps * step_)) ++steps;
      outflows_ = recurrence_->advance(concentration_, steps);
      served_ = 0;
    }
    const double outflow = outflows_[served_++];
    return {step_, outflow, outflow};
  }

  bool is_current() const override { return served_ == outflows_.size(); }

 private:
  double allowed_step(double time) const {
    const std::size_t after = std::upper_bound(times_.begin(), times_.end() - 1, time) - times_.begin();
    return (times_[after] - times_[after - 1]) / refinement_;
  }
  // Each change costs a factorisation, and a large one would leave a kink in the curve.
  bool is_outgrown(double time) const { return allowed_step(time) >= 1.2 * step_; }

  void prepare() {
    recurrence_.reset();
    linalg::Recurrence::Terms terms;
    terms.left = linalg::assemble(grid_.size(), [&](auto add) {
      for (int i = 0; i < grid_.size(); ++i) add(i, i, grid_.cells[i].storage / step_ + grid_.throughflow[i]);
      for (const Link& link : grid_.links) {
        if (link.flow > 0) add(link.to, link.from, -link.flow);
        if (!is_weak(grid_, link, step_)) add_dispersion(link, add);
      }
    });
    terms.right = linalg::assemble(grid_.size(), [&](auto add) {
      for (int i = 0; i < grid_.size(); ++i) add(i, i, grid_.cells[i].storage / step_);
      for (const Link& link : grid_.links) {
        if (link.conductance == 0 || !is_weak(grid_, link, step_)) continue;
        add_dispersion(link, [&](int row, int column, double value) { add(row, column, -value); });
      }
    });
    for (const Cell& cell : grid_.cells) {
      terms.source.push_back(cell.release);
      terms.probe.push_back(cell.outflow / grid_.released);
    }
    recurrence_.emplace(std::move(terms), "transport_", ranks_);
  }

  const Grid& grid_;
  std::span<const double> times_;
  double refinement_;
  linalg::Ranks ranks_;
  int batch_;
  double step_ = 0;
  std::optional<linalg::Recurrence> recurrence_;
  std::vector<double> outflows_;
  std::size_t served_ = 0;
};

}  // namespace

std::unique_ptr<Stepper> make_upwind(const Grid& grid, std::span<const double> times, double refinement,
                                     linalg::Ranks ranks, bool keep_current) {
  return std::make_unique<Upwind>(grid, times, refinement, ranks, keep_current);
}

}  // namespace kluft::transport

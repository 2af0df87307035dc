#include "transport/response.hpp"

namespace kluft::transport {
namespace {

// Each curve was made to rise on its own, which leaves their sum off by the ripples. The whole keeps its values, and
// the outlets share each of its steps as they rise.
void share_out(const Reading& whole, std::span<Reading> outlets) {
  double sum = 0;
  for (const Reading& outlet : outlets) sum += outlet.total;
  if (!(sum > 0)) return;
  std::vector<double> before(outlets.size(), 0.0);
  for (std::size_t i = 1; i < whole.curve.mass.size(); ++i) {
    double rise = 0;
    for (std::size_t k = 0; k < outlets.size(); ++k) rise += std::max(outlets[k].curve.mass[i] - before[k], 0.0);
    for (std::size_t k = 0; k < outlets.size(); ++k) {
      std::vector<double>& mass = outlets[k].curve.mass;
      const double share = rise > 0 ? std::max(mass[i] - before[k], 0.0) / rise : outlets[k].total / sum;
      before[k] = mass[i];
      mass[i] = mass[i - 1] + share * (whole.curve.mass[i] - whole.curve.mass[i - 1]);
    }
  }
  for (Reading& outlet : outlets) outlet.total *= whole.total / sum;
}

}  // namespace

Source Settings::history(double inflow, double capacity, double end) const {
  if (initial_concentration) return Source::instantaneous(*initial_concentration * capacity);
  if (!is_step()) return source;
  const double duration = 2 * end;
  return Source::pulse(step_rate.value_or(step_concentration.value_or(0) * inflow) * duration, duration);
}

Source Problem::source() const {
  double capacity = 0;
  if (settings.initial_concentration) {
    for (const mesh::Spot& spot : source_spots(sites, flow, medium)) capacity += spot.weight;
  }
  return settings.history(carrying_inflow(sites, flow.field), capacity, times.back());
}

void Response::take(const Grid& grid, std::vector<Reading> readings) {
  const auto first_observer = readings.end() - std::ssize(grid.observers);
  share_out(readings.front(), {readings.begin() + 1, first_observer});
  auto next = first_observer - readings.begin() > 1 ? readings.begin() + 1 : readings.begin();
  for (const Gauge& outlet : grid.outlets) outlets.push_back(outlet.cells.empty() ? Reading() : *next++);
  observers.assign(first_observer, readings.end());
  curve = std::move(readings.front().curve);
  trapped = grid.trapped;
}

void Response::allow_for_trapped() {
  if (trapped == 0 || trapped == 1) return;
  const auto scale = [&](std::vector<double>& values) {
    for (double& value : values) value *= 1 - trapped;
  };
  scale(curve.mass);
  moments.mass *= 1 - trapped;
  own_error *= 1 - trapped;
  for (std::vector<Reading>* readings : {&outlets, &observers}) {
    for (Reading& reading : *readings) {
      scale(reading.curve.mass);
      reading.total *= 1 - trapped;
    }
  }
  for (Snapshot& snapshot : snapshots) {
    scale(snapshot.matrix);
    scale(snapshot.fracture);
  }
}

}  // namespace kluft::transport

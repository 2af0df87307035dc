#include "transport/response.hpp"

namespace kluft::transport {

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

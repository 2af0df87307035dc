#include "simulation/time_axis.hpp"

#include "core/rounding.hpp"
#include "kluft/core/errors.hpp"
#include "simulation/simulate.hpp"

namespace kluft::simulation {

std::vector<double> choose_times(const model::Model& model, const model::Section& section, int networks,
                                 const std::function<std::vector<network::Trace>(int)>& traces_of,
                                 std::vector<std::string>& mesher_restarts) {
  const model::TimeAxis& axis = model.axis;
  if (axis.end && !axis.graded) return transport::uniform_times(*axis.end, axis.steps);

  std::optional<transport::TimeScales> scales;
  for (int number = 0; number < networks && !scales; ++number) {
    const std::vector<network::Trace> traces = traces_of(number);
    try {
      scales = Simulator(traces, model, section).time_scales(mesher_restarts);
    } catch (const NumericalError&) {
      continue;  // the realization itself will report this
    }
  }
  // Two digits, so that the axis is easy to read and does not follow the last bits of the pilot. With no flow to go by,
  // it spans from a second to thirty million years.
  double onset = 1;
  double needed = 1e15;
  if (scales && scales->onset > 0 && scales->end > 0) {
    onset = to_digits(scales->onset / 2, 2);
    needed = 3 * scales->end;
  }
  needed += model.transport.source.end();
  const std::vector<double>& snapshots = model.transport.snapshots;
  const double end = axis.end.value_or(std::max(to_digits(1.05 * needed, 2), snapshots.empty() ? 0 : snapshots.back()));
  return axis.graded ? transport::graded_times(onset, end, axis.steps) : transport::uniform_times(end, axis.steps);
}

}  // namespace kluft::simulation

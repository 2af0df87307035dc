#include "simulation/time_axis.hpp"

#include "core/rounding.hpp"
#include "kluft/core/errors.hpp"
#include "simulation/volume.hpp"

namespace kluft::simulation {

std::optional<transport::TimeScales> find_time_span(const model::Model& model, const model::Section& section,
                                                    int networks,
                                                    const std::function<std::vector<network::Trace>(int)>& traces_of,
                                                    std::vector<std::string>& mesher_restarts,
                                                    const std::function<network::Network(int)>& network_of) {
  std::optional<transport::TimeScales> scales;
  for (int number = 0; number < networks && !scales; ++number) {
    const network::Network network =
        section.volume ? network_of(number) : network::Network{.traces = traces_of(number)};
    try {
      scales = section.volume ? VolumeSimulator(network, model, section).time_scales(mesher_restarts)
                              : Simulator(network.traces, model, section).time_scales(mesher_restarts);
    } catch (const NumericalError&) {
      continue;  // the realization itself will report this
    }
  }
  if (!scales || !(scales->onset > 0 && scales->end > 0)) return std::nullopt;
  return transport::TimeScales{scales->onset / 2, 3 * scales->end + model.transport.source.end()};
}

std::vector<double> times_over(const model::Model& model, std::optional<transport::TimeScales> span) {
  // Two digits, so that the axis is easy to read and does not follow the last bits of the pilot. With no flow to go by,
  // it spans from a second to thirty million years.
  const auto [onset, needed] = span.value_or(transport::TimeScales{1, 1e15 + model.transport.source.end()});
  const model::TimeAxis& axis = model.axis;
  const std::vector<double>& snapshots = model.transport.snapshots;
  const double end = axis.end.value_or(std::max(to_digits(1.05 * needed, 2), snapshots.empty() ? 0 : snapshots.back()));
  return axis.graded ? transport::graded_times(to_digits(onset, 2), end, axis.steps)
                     : transport::uniform_times(end, axis.steps);
}

std::vector<double> choose_times(const model::Model& model, const model::Section& section, int networks,
                                 const std::function<std::vector<network::Trace>(int)>& traces_of,
                                 std::vector<std::string>& mesher_restarts) {
  if (!model.axis.needs_pilot()) return times_over(model, std::nullopt);
  return times_over(model, find_time_span(model, section, networks, traces_of, mesher_restarts));
}

}  // namespace kluft::simulation

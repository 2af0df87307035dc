#include "study/analyses/window_forecasts.hpp"

#include <fmt/format.h>

#include "analysis/windows.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::study {

WindowForecasts::WindowForecasts(const std::vector<network::Trace>& traces, const Region& region,
                                 const std::vector<Box2>& windows, double snap)
    : snap_(snap) {
  constexpr std::size_t most_sliding = 60;
  std::size_t total = 0;
  std::size_t most = 0;
  for (const Box2& box : windows) {
    windows_.push_back(analysis::mapped_area(traces, Region(box), snap));
    total += windows_.back().traces.size();
    most = std::max(most, windows_.back().traces.size());
  }
  if (total - most < analysis::fewest_traces_to_learn) {
    throw InputError(fmt::format("without its fullest window the map has {} traces, and learning needs {}",
                                 total - most, analysis::fewest_traces_to_learn));
  }
  for (const Box2& box : analysis::sliding_windows(region, windows.front().size(), most_sliding)) {
    sliding_.push_back(analysis::mapped_area(traces, Region(box), snap));
  }
}

const anneal::GeostatisticalProblem& WindowForecasts::problem(std::size_t window) const {
  if (const auto found = problems_.find(window); found != problems_.end()) return found->second;
  const Region& region = windows_[window].region;
  const Box2& box = region.bounds();
  std::vector<analysis::MappedArea> rest = windows_;
  rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(window));
  const analysis::LearntSets learnt = analysis::learn_sets(rest, snap_);
  const double area = static_cast<double>(rest.size()) * box.area();
  for (const analysis::MappedArea& other : sliding_) {
    if (!other.region.bounds().overlaps(box.grown(-snap_))) rest.push_back(other);
  }

  network::NetworkSettings network{.box = {{box.min.x, box.min.y, 0}, {box.max.x, box.max.y, 0}}};
  for (int set = 0; set < std::ssize(learnt.sets); ++set) {
    network.sets.push_back(to_fracture_set(learnt, set, analysis::fit_empirical_lengths(learnt.sets[set].lengths).law));
  }
  // What a case from `analyze --case` comes to, with rock = "unmapped".
  using enum anneal::WallMove;
  anneal::GeostatisticalSettings settings;
  settings.walls.push_back({{"main", region}});
  settings.weights = {};
  settings.moves = {add, remove, shift, rotate, resize, abut};
  settings.pattern.targets = analysis::learn_window_pattern(rest, area, learnt);
  settings.pattern.weights.fill(1.0 / static_cast<double>(settings.pattern.weights.size()));
  settings.pattern.unmapped = true;
  return problems_.try_emplace(window, std::move(network), std::move(settings)).first->second;
}

}  // namespace kluft::study

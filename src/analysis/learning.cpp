#include "analysis/learning.hpp"

#include <fmt/format.h>
#include <kluft/core/errors.hpp>

#include <set>

#include "analysis/join_traces.hpp"
#include "analysis/windows.hpp"

namespace kluft::analysis {
namespace {

Vec2 chord_of(const network::Trace& trace) { return trace.points.back() - trace.points.front(); }

std::vector<network::Trace> sorted_into(std::vector<network::Trace> traces, std::span<const DirectionSet> mixture) {
  for (network::Trace& trace : traces) trace.set = likeliest_set(mixture, chord_of(trace));
  return traces;
}

/// The areas' breadth across this direction. A line that enters them twice counts twice.
double breadth_across(std::span<const MappedArea> areas, Vec2 direction) {
  double sum = 0;
  for (const MappedArea& area : areas) {
    for (const Segment& edge : area.region.edges()) sum += std::abs(cross(edge.b - edge.a, direction)) / 2;
  }
  return sum;
}

/// The least distance between two traces of the set, or `reach` if that is less.
double least_gap(const std::vector<network::Trace>& traces, int set, double reach) {
  std::vector<Segment> segments;
  std::vector<const network::Trace*> owners;
  for (const network::Trace& trace : traces) {
    for (std::size_t k = 1; k < trace.points.size() && trace.set == set; ++k) {
      segments.push_back({trace.points[k - 1], trace.points[k]});
      owners.push_back(&trace);
    }
  }
  if (segments.empty()) return reach;
  const SegmentGrid grid(segments);
  std::vector<int> found;
  for (std::size_t k = 0; k < segments.size() && reach > 0; ++k) {
    grid.near(segments[k], reach, found);
    for (const int other : found) {
      if (owners[other]->id != owners[k]->id) reach = std::min(reach, distance(segments[k], segments[other]));
    }
  }
  return reach;
}

double learn_spacing(std::span<const MappedArea> areas, const LearntSet& set, int index) {
  // Of the mean spacing. Fractures placed at random jam not far beyond it.
  constexpr double widest = 0.3;
  // So many pairs would be nearer by chance. That none is has a probability below 1e-4.
  constexpr double telling_pairs = 10;
  double gap = widest / set.p21;
  for (const MappedArea& area : areas) gap = least_gap(area.traces, index, gap);
  const double pairs_by_chance = 2 * gap * set.p21 * static_cast<double>(set.lengths.traces.size());
  return pairs_by_chance >= telling_pairs ? gap : 0;
}

LearntSet learn_set(std::span<const MappedArea> areas, int index, double snap) {
  LearntSet set;
  std::vector<Vec2> chords;
  double length = 0;
  for (const MappedArea& area : areas) {
    set.lengths.area += area.region.area();
    for (const network::Trace& trace : area.traces) {
      if (trace.set != index) continue;
      const auto censored = [&](Vec2 end) { return area.region.near_boundary(end, snap) ? 1 : 0; };
      set.lengths.traces.push_back(
          {polyline_length(trace.points), censored(trace.points.front()) + censored(trace.points.back())});
      length += set.lengths.traces.back().length;
      chords.push_back(chord_of(trace));
    }
  }
  for (const Vec2 chord : chords) {
    if (norm(chord) > 0)
      set.lengths.breadth += breadth_across(areas, normalized(chord)) / static_cast<double>(chords.size());
  }
  set.direction = fit_direction_set(chords);
  set.p21 = length / set.lengths.area;
  set.spacing = learn_spacing(areas, set, index);
  return set;
}

PatternScales scales_for(const LearntSets& learnt, Vec2 size, Vec2 tile) {
  return {static_cast<int>(learnt.sets.size()), learnt.snap, norm(size), 1 / learnt.p21(), tile};
}

Pattern pattern_of(const MappedArea& area, const LearntSets& learnt, const PatternScales& scales) {
  return measure_pattern(sorted_into(area.traces, learnt.mixture), area.region, scales);
}

/// Without the pattern itself.
PatternTargets targets_for(const Box2& box, double area, const LearntSets& learnt) {
  double traces = 0;
  for (const LearntSet& set : learnt.sets) traces += static_cast<double>(set.lengths.traces.size()) / set.lengths.area;
  return {.mean = Pattern::zeros(static_cast<int>(learnt.sets.size())),
          .area = area,
          .size = box.size(),
          .tile = tile_size(box, traces * box.area()),
          .snap = learnt.snap};
}

}  // namespace

double LearntSets::p21() const {
  double sum = 0;
  for (const LearntSet& set : sets) sum += set.p21;
  return sum;
}

double chance_snap(const std::vector<network::Trace>& traces) {
  Box2 box;
  for (const network::Trace& trace : traces) {
    for (const Vec2 point : trace.points) box.include(point);
  }
  if (traces.empty() || !(box.area() > 0)) return 0;
  // Cells that would hardly ever be empty by chance.
  constexpr double traces_per_cell = 10;
  const double side = std::sqrt(box.area() * std::min(1.0, traces_per_cell / static_cast<double>(traces.size())));
  std::set<std::pair<double, double>> occupied;
  for (const network::Trace& trace : traces) {
    for (const Vec2 point : trace.points) {
      occupied.emplace(std::floor((point.x - box.min.x) / side), std::floor((point.y - box.min.y) / side));
    }
  }
  const double area = std::min(box.area(), static_cast<double>(occupied.size()) * square(side));
  // A tip is within d of a trace with the probability 2 d P21.
  return 0.01 * area / network::total_length(traces);
}

MappedArea mapped_area(const std::vector<network::Trace>& traces, const Region& region, double snap) {
  std::vector<network::Trace> inside = join_traces(network::clip(traces, region), snap);
  std::erase_if(inside, [&](const network::Trace& trace) { return polyline_length(trace.points) <= snap; });
  return {region, std::move(inside)};
}

LearntSets learn_sets(std::span<const MappedArea> areas, double snap, std::optional<int> count) {
  std::vector<Vec2> chords;
  for (const MappedArea& area : areas) {
    for (const network::Trace& trace : area.traces) {
      if (norm(chord_of(trace)) > 0) chords.push_back(chord_of(trace));
    }
  }
  if (chords.size() < fewest_traces_to_learn) {
    throw InputError(
        fmt::format("learning needs at least {} traces, and there are {}", fewest_traces_to_learn, chords.size()));
  }
  LearntSets learnt{.mixture = find_direction_sets(chords, count), .snap = snap};
  const auto sets = static_cast<int>(learnt.mixture.size());
  std::vector<MappedArea> sorted;
  for (const MappedArea& area : areas) sorted.push_back({area.region, sorted_into(area.traces, learnt.mixture)});
  for (int set = 0; set < sets; ++set) learnt.sets.push_back(learn_set(sorted, set, snap));

  Pattern met = Pattern::zeros(sets);
  for (const MappedArea& area : sorted) {
    const Vec2 size = area.region.bounds().size();
    met += measure_pattern(area.traces, area.region, scales_for(learnt, size, size));
  }
  for (int pair = 0; pair < sets * sets; ++pair) {
    const double ended = met[Pattern::abutments][pair];
    learnt.sets[pair / sets].ends_on.push_back(ended > 0 ? ended / (ended + met[Pattern::crossings][pair]) : 0);
  }
  for (LearntSet& set : learnt.sets) set.direction.share = set.p21 / learnt.p21();
  return learnt;
}

network::FractureSet to_fracture_set(const LearntSets& learnt, int set, const Distribution& length) {
  const LearntSet& own = learnt.sets[set];
  return {.name = fmt::format("set-{}", set + 1),
          .measure = network::Measure::extent,
          .intensity = own.p21,
          .orientation = Orientation::von_mises(pole_of_trace(own.direction.azimuth), own.direction.kappa),
          .length = length,
          .generation = 1,
          .ends_on = own.ends_on,
          .spacing = own.spacing};
}

PatternTargets learn_pattern(std::span<const MappedArea> areas, const LearntSets& learnt) {
  constexpr std::size_t fewest_samples = 6;
  constexpr std::size_t most_samples = 16;
  constexpr int most_shrinkings = 10;
  PatternTargets targets = targets_for(areas.front().region.bounds(), learnt.sets.front().lengths.area, learnt);
  for (const MappedArea& area : areas) {
    targets.mean += pattern_of(area, learnt, scales_for(learnt, targets.size, targets.tile)).scaled(1 / targets.area);
  }

  // A ragged outline needs smaller windows.
  for (int shrinking = 0; shrinking < most_shrinkings && targets.samples.size() < fewest_samples; ++shrinking) {
    const Vec2 size = 0.5 * std::pow(0.8, shrinking) * targets.size;
    targets.samples.clear();
    targets.sample_area = size.x * size.y;
    for (const MappedArea& area : areas) {
      for (const Box2& box : sliding_windows(area.region, size, 1 + (most_samples - 1) / areas.size())) {
        const MappedArea window = mapped_area(area.traces, Region(box), learnt.snap);
        targets.samples.push_back(
            pattern_of(window, learnt, scales_for(learnt, size, targets.tile)).scaled(1 / box.area()));
      }
    }
  }
  return targets;
}

PatternTargets learn_window_pattern(std::span<const MappedArea> samples, double area, const LearntSets& learnt) {
  const Box2& box = samples.front().region.bounds();
  PatternTargets targets = targets_for(box, area, learnt);
  targets.sample_area = box.area();
  for (const MappedArea& window : samples) {
    targets.samples.push_back(
        pattern_of(window, learnt, scales_for(learnt, targets.size, targets.tile)).scaled(1 / box.area()));
    targets.mean += targets.samples.back().scaled(1 / static_cast<double>(samples.size()));
  }
  return targets;
}

}  // namespace kluft::analysis

#include "analysis/pattern.hpp"

#include <numeric>

#include "analysis/topology.hpp"
#include "analysis/trace_graph.hpp"

namespace kluft::analysis {
namespace {

/// A true standard deviation over one that was estimated with so many degrees of freedom, as in Student's law.
double error_of_spread(double freedom, Random& random) {
  // Below 3 the law has no variance, and above 100 it makes no difference.
  const auto count = static_cast<int>(std::clamp(std::round(freedom), 3.0, 100.0));
  double squares = 0;
  for (int k = 0; k < count; ++k) squares += square(random.normal());
  return std::sqrt(count / squares);
}

void scale_to(std::span<double> values, double total) {
  const double sum = std::accumulate(values.begin(), values.end(), 0.0);
  if (sum == 0) return;
  for (double& value : values) value *= total / sum;
}

}  // namespace

Pattern Pattern::zeros(int sets) {
  const std::array<int, term_count> sizes{
      3, sets * sets, sets * sets, sets, sets * length_classes, rose_classes, parallel_classes, 2, 2, 2};
  Pattern pattern;
  for (int term = 0; term < term_count; ++term) pattern[term].resize(sizes[term]);
  return pattern;
}

double Pattern::sum(int term) const { return std::accumulate(values[term].begin(), values[term].end(), 0.0); }

Pattern Pattern::scaled(double factor) const {
  Pattern result = *this;
  for (std::vector<double>& term : result.values) {
    for (double& value : term) value *= factor;
  }
  return result;
}

void Pattern::operator+=(const Pattern& other) {
  for (int term = 0; term < term_count; ++term) {
    for (std::size_t k = 0; k < values[term].size(); ++k) values[term][k] += other[term][k];
  }
}

void Pattern::reconcile() {
  if (!values[nodes].empty()) {
    scale_to(values[abutments], values[nodes][y]);
    scale_to(values[crossings], values[nodes][x]);
  }
  if (values[p21].empty()) return;
  scale_to(values[rose], sum(p21));
  for (std::size_t set = 0; set < values[lengths].size() / length_classes; ++set) {
    scale_to(std::span(values[lengths]).subspan(set * length_classes, length_classes), values[p21][set]);
  }
}

Vec2 tile_size(const Box2& box, double traces) {
  // A tile's backbone is then found in about the time of ten moves' other terms.
  constexpr double traces_per_tile = 300;
  const double side = std::sqrt(box.area() * traces_per_tile / std::max(traces, 1.0));
  const Vec2 size = box.size();
  return {size.x / std::max(1.0, std::round(size.x / side)), size.y / std::max(1.0, std::round(size.y / side))};
}

Pattern measure_pattern(const std::vector<network::Trace>& traces, const Region& region, const PatternScales& scales) {
  TraceGraph graph(region, scales);
  std::vector<int> pieces;
  for (const network::Trace& trace : traces) graph.add(trace.points, trace.set, pieces);
  graph.update_tiles();
  Pattern pattern = graph.totals();
  const Topology counted = topology(traces, region, scales.snap);
  pattern[Pattern::nodes] = {static_cast<double>(counted.x), static_cast<double>(counted.y),
                             static_cast<double>(counted.i)};
  pattern.reconcile();
  return pattern;
}

Pattern draw_pattern(const PatternTargets& targets, double area, Random& random) {
  // Variances fall with the area. Samples vary less about their own mean than about the rock's, by 1 − share.
  const double share = targets.sample_area / targets.area;
  const double variance = (targets.sample_area / area + share) / (1 - share);
  const double factor = std::sqrt(variance) * error_of_spread(1 / share - 1, random);
  const Pattern& chosen = targets.samples[random.below(targets.samples.size())];
  Pattern drawn = targets.mean;
  for (int term = 0; term < Pattern::term_count; ++term) {
    for (std::size_t k = 0; k < drawn[term].size(); ++k) {
      double sum = 0;
      for (const Pattern& sample : targets.samples) sum += sample[term][k];
      if (sum == 0) continue;
      const double ratio = chosen[term][k] * static_cast<double>(targets.samples.size()) / sum;
      // Below the mean a wider spread acts on the logarithm, so that a sparse sample does not become an empty one.
      drawn[term][k] *= ratio < 1 && factor > 1 ? std::pow(ratio, factor) : 1 + factor * (ratio - 1);
    }
  }
  // The last path is worth orders of magnitude, so it goes only if the sample has none, and never by scaling.
  for (std::size_t k = 0; k < drawn[Pattern::paths].size(); ++k) {
    const double last_path = std::min(1 / area, targets.mean[Pattern::paths][k]);
    if (chosen[Pattern::paths][k] > 0) drawn[Pattern::paths][k] = std::max(drawn[Pattern::paths][k], last_path);
  }
  drawn.reconcile();
  return drawn;
}

}  // namespace kluft::analysis

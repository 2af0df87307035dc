#include "anneal/pattern_misfit.hpp"

namespace kluft::anneal {

using analysis::Pattern;

namespace {

/// What a unit of difference in value k of a term is worth, in traces.
double unit_cost(int term, std::size_t k, const analysis::PatternScales& scales, double mean_length) {
  const double tile = k == 0 ? scales.tile.x : scales.tile.y;
  switch (term) {
    case Pattern::nodes:
      return 1;
    case Pattern::abutments:
    case Pattern::crossings:
      // They only divide the nodes, and one in the wrong pair makes two differences. So does a trace in the rose.
      return 0.5;
    case Pattern::rose:
      return 0.5 / mean_length;
    case Pattern::lengths: {
      // Between counting traces, which slights the longest, and counting length, which lets stubs in.
      const double length = scales.longest * std::exp2(-(static_cast<double>(k % Pattern::length_classes) + 0.5) / 2);
      return 1 / std::sqrt(length * mean_length);
    }
    case Pattern::clusters:
      // The change of a squared extent, when a cluster that nearly spans the tile gains a length.
      return 1 / (tile * mean_length);
    case Pattern::paths:
      return tile / mean_length;
    default:
      return 1 / mean_length;
  }
}

}  // namespace

PatternMisfit::PatternMisfit(Pattern target, const analysis::PatternScales& scales, const PatternTerms& weights,
                             double mean_length)
    : target_(std::move(target)) {
  for (int term = 0; term < Pattern::term_count; ++term) {
    if (weights[term] == 0) continue;
    for (std::size_t k = 0; k < target_[term].size(); ++k) {
      costs_[term].push_back(weights[term] * unit_cost(term, k, scales, mean_length));
    }
  }
}

double PatternMisfit::term(int term, const Pattern& totals) const {
  double sum = 0;
  for (std::size_t k = 0; k < costs_[term].size(); ++k) {
    sum += costs_[term][k] * std::abs(totals[term][k] - target_[term][k]);
  }
  return sum;
}

double PatternMisfit::local(const Pattern& totals) const {
  double sum = 0;
  for (int k = 0; k < Pattern::first_tiled_term; ++k) sum += term(k, totals);
  return sum;
}

double PatternMisfit::tiled(const Pattern& totals) const {
  double sum = 0;
  for (int k = Pattern::first_tiled_term; k < Pattern::term_count; ++k) sum += term(k, totals);
  return sum;
}

}  // namespace kluft::anneal

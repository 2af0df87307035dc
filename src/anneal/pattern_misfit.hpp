#pragma once

#include "analysis/trace_graph.hpp"

namespace kluft::anneal {

using PatternTerms = std::array<double, analysis::Pattern::term_count>;

/// How far the traces on one wall are from a pattern. Differences are counted in traces: a node, or the length of a
/// mean trace, is worth about one.
class PatternMisfit {
 public:
  /// `target` holds totals, and has every term with a weight. `mean_length` is that of a trace on the wall, m.
  PatternMisfit(analysis::Pattern target, const analysis::PatternScales& scales, const PatternTerms& weights,
                double mean_length);

  /// Weighted.
  double term(int term, const analysis::Pattern& totals) const;
  /// The sums of the terms that are always up to date, and of those that are measured tile by tile.
  double local(const analysis::Pattern& totals) const;
  double tiled(const analysis::Pattern& totals) const;
  const analysis::Pattern& target() const { return target_; }

 private:
  analysis::Pattern target_;
  analysis::Pattern costs_;  ///< of a unit of each difference; empty without weight
};

}  // namespace kluft::anneal

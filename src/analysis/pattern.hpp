#pragma once

#include <array>
#include <string_view>

#include "core/random.hpp"
#include "network/section.hpp"

namespace kluft::analysis {

/// What a map of traces is made of, and how it hangs together. Every value adds up over maps, so it is held either as
/// a total or per m². A term that is not known is empty.
struct Pattern {
  enum Term {
    nodes,      ///< X, Y and I
    abutments,  ///< [set, the set that it ends on]
    crossings,  ///< [the set of the shorter trace, that of the longer]
    p21,        ///< trace length, by set
    lengths,    ///< trace length, [set, class of length]
    rose,       ///< trace length, by the azimuth from end to end
    parallels,  ///< trace length that runs beside another trace, by class of distance
    clusters,   ///< the squares of the clusters' extents, along x and y
    backbone,   ///< length × cos² of the branches that lie on a way from side to side, along x and y
    paths,      ///< ways from side to side that share no branch, along x and y
    term_count
  };
  static constexpr std::array<std::string_view, term_count> names{
      "nodes", "abutments", "crossings", "p21", "lengths", "rose", "parallels", "clusters", "backbone", "paths"};
  /// From here on, terms are measured tile by tile.
  static constexpr int first_tiled_term = clusters;

  enum Node { x, y, i };
  /// Each is shorter than the one before by √2, and the last takes all the rest.
  static constexpr int length_classes = 18;
  static constexpr int rose_classes = 12;
  /// Out to a half, a quarter, an eighth and a sixteenth of the mean spacing, each without the next.
  static constexpr int parallel_classes = 4;

  static Pattern zeros(int sets);
  std::vector<double>& operator[](int term) { return values[term]; }
  const std::vector<double>& operator[](int term) const { return values[term]; }
  double sum(int term) const;
  Pattern scaled(double factor) const;
  /// Of patterns with the same terms.
  void operator+=(const Pattern& other);
  /// Scales the terms that divide the trace length or the nodes, so that they add up to these.
  void reconcile();

  std::array<std::vector<double>, term_count> values;
};

/// The yardsticks of a pattern, in m.
struct PatternScales {
  int sets = 0;
  double snap = 0;
  double longest = 0;  ///< the upper end of the first class of length
  double spacing = 0;  ///< the mean spacing, 1 / P21
  Vec2 tile;           ///< clusters, backbone and paths are those within tiles of about this size
};

/// Cuts the box into tiles of a few hundred traces, which bounds what a move of annealing costs.
Vec2 tile_size(const Box2& box, double traces);

/// The totals inside the region. Traces need not be clipped. Nodes are those of `topology`.
Pattern measure_pattern(const std::vector<network::Trace>& traces, const Region& region, const PatternScales& scales);

/// A mapped pattern per m², and how it varies from place to place.
struct PatternTargets {
  Pattern mean;
  double area = 0;  ///< m² that were mapped
  Vec2 size;        ///< m, of the window that the lengths were seen through
  Vec2 tile;
  double snap = 0;
  std::vector<Pattern> samples;  ///< of windows of the map, per m²
  double sample_area = 0;        ///< m² of each; less than `area`
};

/// The pattern per m² of `area` m² of rock that was not mapped. It departs from the mean as one of the samples does,
/// so that its terms belong together, by as much as rock of that area and the error of the mean add up to.
Pattern draw_pattern(const PatternTargets& targets, double area, Random& random);

}  // namespace kluft::analysis

#pragma once

#include <memory>

#include "analysis/backbone.hpp"
#include "analysis/trace_pairs.hpp"

namespace kluft::analysis {

/// Traces in a region, with the totals of their pattern kept up to date as they come and go. A change costs time in
/// proportion to the trace's neighbours, and to the traces of its tiles.
/// Every contribution is rounded to a power of two, so sums are exact: they depend on the present traces alone.
class TraceGraph {
 public:
  /// `least_spacings` are by set, for `unsound_pairs`.
  TraceGraph(const Region& region, const PatternScales& scales, std::vector<double> least_spacings = {});

  /// Appends the numbers of the trace's pieces inside the region to `pieces`.
  /// One whose set is not among those of the scales counts only for the terms that have no sets.
  void add(std::span<const Vec2> points, int set, std::vector<int>& pieces);
  /// A piece that was added before the last commit.
  void remove(int piece);
  /// Brings clusters, backbone and paths up to date. The other terms always are.
  void update_tiles();
  /// Keeps, or undoes, the changes since either was last called.
  void commit();
  void roll_back();

  const Pattern& totals() const { return totals_; }
  std::size_t tile_count() const { return tiles_.size(); }
  /// Pairs of one set that are nearer than its least spacing, and pairs that meet tip to tip. The nodes take the latter
  /// for two abutments, where a map shows one bent trace.
  int unsound_pairs() const { return unsound_; }
  /// Where a trace crosses `line` nearest to `aim`. Traces that run along the line are ignored.
  std::optional<Vec2> nearest_crossing(const Segment& line, Vec2 aim);

 private:
  /// A meeting as one of its two pieces holds it.
  struct Link {
    double position = 0;
    Vec2 point;
    Vec2 weight;  ///< of the piece up to here
    int other = 0;
    int contact = 0;     ///< the same in both links
    int own_end = -1;    ///< which of this piece's ends abuts here, if any
    int other_end = -1;  ///< likewise
    bool tip_to_tip = false;
  };
  /// A run of a piece within one tile.
  struct Span {
    int tile = 0;
    std::array<double, 2> positions{};
    std::array<Vec2, 2> ends{};
    std::array<Vec2, 2> weights{};     ///< of the piece up to each end
    std::array<int, 2> sides{-1, -1};  ///< of the tile that each end lies on, as BranchGraph numbers them
    Box2 bounds;
  };
  struct Piece {
    std::vector<Vec2> points;
    Box2 bounds;
    double length = 0;
    int set = -1;
    bool present = false;
    std::array<bool, 2> censored{};  ///< by end: it lies on the region's boundary
    std::array<int, 2> hosts{};      ///< by end: the present pieces that it abuts
    std::vector<Link> links;         ///< by position
    std::vector<Span> spans;
    std::uint64_t seen = 0;
  };
  struct Tile {
    std::vector<int> pieces;
    std::array<Vec2, 3> values{};  ///< clusters, backbone and paths
    std::array<Vec2, 3> committed{};
    bool stale_clusters = false;
    bool stale_backbone = false;
  };
  /// Equal rectangles over the region's bounds.
  struct Grid {
    Grid(const Box2& bounds, Vec2 wanted_cell);
    int column(double x) const;
    int row(double y) const;

    Vec2 origin;
    int columns;
    int rows;
    Vec2 cell;
  };

  double rounded(double length) const;
  bool has_set(const Piece& piece) const { return piece.set >= 0 && piece.set < scales_.sets; }
  template <class Visit>
  void for_each_cell(std::span<const Vec2> points, double reach, Visit visit) const;
  /// Fills `near_` with the present pieces that may be within reach.
  void find_near(std::span<const Vec2> points, double reach);
  int add_piece(std::span<const Vec2> points, int set);
  void link(int first, int second);
  void count_neighbours(const Piece& piece, int sign);
  void count_piece(Piece& piece, int sign);
  void count_host(Piece& piece, int end, const Piece& host, int sign);
  void erase(int index);

  // In trace_graph_tiles.cpp.
  /// Length × cos² along x and y. A branch weighs the difference of two, so a dead end that splits it changes nothing.
  Vec2 weight_up_to(const Piece& piece, double position) const;
  void find_spans(Piece& piece) const;
  Box2 tile_box(int tile) const;
  void mark_tiles(const Piece& piece);
  template <class Visit>
  void for_each_span(int tile, Visit visit) const;
  Vec2 cluster_extents(int tile);
  void build_branches(int tile);

  std::shared_ptr<const Region> region_;
  bool is_box_;
  PatternScales scales_;
  std::vector<double> least_spacings_;
  double reach_;    ///< m, within which pieces bear on each other
  double quantum_;  ///< m
  Grid cell_grid_;
  Grid tile_grid_;

  std::vector<Piece> pieces_;
  std::vector<int> free_pieces_;
  int contacts_ = 0;
  std::vector<int> free_contacts_;
  std::vector<std::vector<int>> cells_;
  std::vector<Tile> tiles_;
  Pattern totals_;
  int unsound_ = 0;

  // Since the last commit.
  Pattern committed_;
  int committed_unsound_ = 0;
  std::vector<int> added_;
  std::vector<int> removed_;
  std::vector<int> changed_tiles_;

  // Work space.
  std::uint64_t search_ = 0;
  std::vector<int> near_;
  std::vector<Meeting> meetings_;
  std::vector<std::pair<std::uint64_t, int>> contact_marks_;  ///< by contact: a search, and its number in that
  std::vector<Box2> cluster_bounds_;
  std::vector<std::pair<int, int>> joined_spans_;
  BranchGraph branches_;
};

}  // namespace kluft::analysis

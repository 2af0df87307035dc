#pragma once

#include <vector>

#include "core/vec.hpp"

namespace kluft::analysis {

/// The branches of a tile. Its first four vertices are the tile's sides: left, right, bottom and top.
/// It keeps its memory from one use to the next.
class BranchGraph {
 public:
  static constexpr int side_count = 4;
  /// More paths than this make no bottleneck, and the backbone says the rest.
  static constexpr int most_paths = 8;

  struct Crossing {
    double backbone = 0;  ///< the weights of the branches that lie on a way from side to side
    int paths = 0;        ///< that share no branch, which is the fewest branches that part the sides (Menger)
  };

  void clear();
  int add_vertex();
  /// `weight` is what it counts for along x and along y.
  void add_branch(int from, int to, Vec2 weight);
  /// From left to right (axis 0) or from bottom to top (1), in time linear in the branches.
  Crossing cross(int axis);

 private:
  /// Arcs 2k and 2k + 1 are the two ways along branch k.
  struct Arc {
    int to = 0;
    int next = -1;  ///< from the same vertex
    int flow = 0;
  };
  struct Vertex {
    int first = -1;  ///< arc
    int number = 0;  ///< in the order of the search, or 0
    int low = 0;     ///< the least number that a branch from its subtree leads to
    int parent = 0;
    int cursor = -1;  ///< the next arc to search
    int seen = 0;
    bool on_backbone = false;
  };

  void mark_backbone(int source, int sink);
  bool add_path(int source, int sink, int round);

  std::vector<Vertex> vertices_;
  std::vector<Arc> arcs_;
  std::vector<Vec2> weights_;
  std::vector<int> order_;
};

}  // namespace kluft::analysis

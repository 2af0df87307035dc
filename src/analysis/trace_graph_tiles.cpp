#include "analysis/trace_graph.hpp"
#include "core/disjoint_sets.hpp"

namespace kluft::analysis {
namespace {

/// The side of the box that is nearest to p, or −1 if it is further than a quarter of the box. So a ragged outline
/// still has sides.
int nearest_side(const Box2& box, Vec2 p) {
  const Vec2 share{(p.x - box.min.x) / box.size().x, (p.y - box.min.y) / box.size().y};
  const std::array distances{share.x, 1 - share.x, share.y, 1 - share.y};
  const auto* nearest = std::min_element(distances.begin(), distances.end());
  return *nearest < 0.25 ? static_cast<int>(nearest - distances.begin()) : -1;
}

}  // namespace

Box2 TraceGraph::tile_box(int tile) const {
  const Grid& grid = tile_grid_;
  const auto corner = [&](int column, int row) { return grid.origin + Vec2{column * grid.cell.x, row * grid.cell.y}; };
  const int column = tile % grid.columns;
  const int row = tile / grid.columns;
  return {corner(column, row), corner(column + 1, row + 1)};
}

Vec2 TraceGraph::weight_up_to(const Piece& piece, double position) const {
  Vec2 sum;
  for (std::size_t k = 1; k < piece.points.size() && position > 0; ++k) {
    const Vec2 step = piece.points[k] - piece.points[k - 1];
    const double length = norm(step);
    if (length > 0) sum += std::min(position, length) / square(length) * Vec2{square(step.x), square(step.y)};
    position -= length;
  }
  return {rounded(sum.x), rounded(sum.y)};
}

void TraceGraph::find_spans(Piece& piece) const {
  const Grid& grid = tile_grid_;
  piece.spans.clear();
  for (int row = grid.row(piece.bounds.min.y); row <= grid.row(piece.bounds.max.y); ++row) {
    for (int column = grid.column(piece.bounds.min.x); column <= grid.column(piece.bounds.max.x); ++column) {
      const int tile = row * grid.columns + column;
      const Box2 box = tile_box(tile).grown(quantum_);
      double start = 0;
      for (std::size_t k = 1; k < piece.points.size(); ++k) {
        const Segment segment{piece.points[k - 1], piece.points[k]};
        if (const auto part = clip(segment, box)) {
          if (piece.spans.empty() || piece.spans.back().tile != tile || piece.spans.back().ends[1] != part->a) {
            piece.spans.push_back({.tile = tile, .positions = {start + norm(part->a - segment.a)}, .ends = {part->a}});
            piece.spans.back().bounds.include(part->a);
          }
          Span& span = piece.spans.back();
          span.positions[1] = start + norm(part->b - segment.a);
          span.ends[1] = part->b;
          span.bounds.include(part->b);
        }
        start += segment.length();
      }
    }
  }
  const std::array tips{piece.points.front(), piece.points.back()};
  for (Span& span : piece.spans) {
    for (const int end : {0, 1}) {
      span.weights[end] = weight_up_to(piece, span.positions[end]);
      if (span.ends[end] != tips[end] || piece.censored[end])
        span.sides[end] = nearest_side(tile_box(span.tile), span.ends[end]);
    }
  }
}

void TraceGraph::mark_tiles(const Piece& piece) {
  for (const Span& span : piece.spans) {
    Tile& tile = tiles_[span.tile];
    if (!tile.stale_clusters) changed_tiles_.push_back(span.tile);
    tile.stale_clusters = true;
    // With one connection it is a dead end.
    const auto connections = std::ssize(piece.links) + (span.sides[0] >= 0 ? 1 : 0) + (span.sides[1] >= 0 ? 1 : 0);
    if (connections >= 2) tile.stale_backbone = true;
  }
}

/// Calls visit(span, its links) for the present pieces. Some links may lead to absent ones, and then meet no other.
template <class Visit>
void TraceGraph::for_each_span(int tile, Visit visit) const {
  for (const int index : tiles_[tile].pieces) {
    const Piece& piece = pieces_[index];
    if (!piece.present) continue;
    for (const Span& span : piece.spans) {
      if (span.tile != tile) continue;
      std::span<const Link> links = piece.links;
      while (!links.empty() && links.front().position < span.positions[0] - quantum_) links = links.subspan(1);
      while (!links.empty() && links.back().position > span.positions[1] + quantum_)
        links = links.first(links.size() - 1);
      visit(span, links);
    }
  }
}

Vec2 TraceGraph::cluster_extents(int tile) {
  ++search_;
  cluster_bounds_.clear();
  joined_spans_.clear();
  for_each_span(tile, [&](const Span& span, std::span<const Link> links) {
    const auto number = static_cast<int>(cluster_bounds_.size());
    cluster_bounds_.push_back(span.bounds);
    for (const Link& link : links) {
      auto& mark = contact_marks_[link.contact];
      if (mark.first == search_) joined_spans_.emplace_back(mark.second, number);
      mark = {search_, number};
    }
  });
  DisjointSets clusters(cluster_bounds_.size());
  for (const auto& [first, second] : joined_spans_) clusters.unite(first, second);

  // A cluster is named by its first span, so going backwards meets that last.
  Vec2 sum;
  const double length = std::ldexp(quantum_, 28);
  for (int number = static_cast<int>(cluster_bounds_.size()) - 1; number >= 0; --number) {
    const Box2 box = cluster_bounds_[number];
    const int first = clusters.find(number);
    if (first == number) {
      sum += length * Vec2{rounded(square(box.size().x) / length), rounded(square(box.size().y) / length)};
    } else {
      cluster_bounds_[first].include(box.min);
      cluster_bounds_[first].include(box.max);
    }
  }
  return sum;
}

void TraceGraph::build_branches(int tile) {
  ++search_;
  branches_.clear();
  for_each_span(tile, [&](const Span& span, std::span<const Link> links) {
    if (links.size() < 2 && span.sides[0] < 0 && span.sides[1] < 0) return;
    int last = span.sides[0];
    Vec2 last_weight = span.weights[0];
    const auto reach = [&](int vertex, Vec2 weight) {
      if (last >= 0) branches_.add_branch(last, vertex, weight - last_weight);
      last = vertex;
      last_weight = weight;
    };
    for (const Link& link : links) {
      if (!pieces_[link.other].present) continue;
      auto& mark = contact_marks_[link.contact];
      if (mark.first != search_) mark = {search_, branches_.add_vertex()};
      reach(mark.second, link.weight);
    }
    if (span.sides[1] >= 0) reach(span.sides[1], span.weights[1]);
  });
}

void TraceGraph::update_tiles() {
  contact_marks_.resize(contacts_);
  for (const int index : changed_tiles_) {
    Tile& tile = tiles_[index];
    std::array<Vec2, 3> values = tile.values;
    values[0] = cluster_extents(index);
    if (tile.stale_backbone) {
      build_branches(index);
      const BranchGraph::Crossing along_x = branches_.cross(0);
      const BranchGraph::Crossing along_y = branches_.cross(1);
      values[1] = {along_x.backbone, along_y.backbone};
      values[2] = {static_cast<double>(along_x.paths), static_cast<double>(along_y.paths)};
    }
    for (int k = 0; k < std::ssize(values); ++k) {
      totals_[Pattern::first_tiled_term + k][0] += values[k].x - tile.values[k].x;
      totals_[Pattern::first_tiled_term + k][1] += values[k].y - tile.values[k].y;
    }
    tile.values = values;
  }
}

}  // namespace kluft::analysis

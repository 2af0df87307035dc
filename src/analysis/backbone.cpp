#include "analysis/backbone.hpp"

namespace kluft::analysis {

void BranchGraph::clear() {
  vertices_.assign(side_count, {});
  arcs_.clear();
  weights_.clear();
}

int BranchGraph::add_vertex() {
  vertices_.emplace_back();
  return static_cast<int>(vertices_.size()) - 1;
}

void BranchGraph::add_branch(int from, int to, Vec2 weight) {
  const auto arc = static_cast<int>(arcs_.size());
  arcs_.push_back({to, vertices_[from].first});
  vertices_[from].first = arc;
  arcs_.push_back({from, vertices_[to].first});
  vertices_[to].first = arc + 1;
  weights_.push_back(weight);
}

/// The backbone is the biconnected block of an added branch between the sides (Hopcroft and Tarjan 1973).
void BranchGraph::mark_backbone(int source, int sink) {
  for (Vertex& vertex : vertices_) vertex = {.first = vertex.first, .cursor = vertex.first};
  vertices_[source].number = 1;
  vertices_[sink].number = vertices_[sink].low = 2;
  vertices_[sink].parent = source;
  order_.clear();
  for (int at = sink; at != source;) {
    Vertex& here = vertices_[at];
    if (here.cursor < 0) {
      at = here.parent;
      vertices_[at].low = std::min(vertices_[at].low, here.low);
      continue;
    }
    const int to = arcs_[here.cursor].to;
    here.cursor = arcs_[here.cursor].next;
    Vertex& there = vertices_[to];
    if (there.number > 0) {
      here.low = std::min(here.low, there.number);
    } else if (to >= side_count) {
      order_.push_back(to);
      there.number = there.low = static_cast<int>(order_.size()) + 2;
      there.parent = at;
      at = to;
    }
  }
  vertices_[source].on_backbone = vertices_[sink].on_backbone = true;
  for (const int index : order_) {
    const Vertex& parent = vertices_[vertices_[index].parent];
    vertices_[index].on_backbone = parent.on_backbone && vertices_[index].low < parent.number;
  }
}

/// One step of Ford and Fulkerson's method, with a capacity of 1 on each branch. `cursor` holds the arc of arrival.
bool BranchGraph::add_path(int source, int sink, int round) {
  order_.assign(1, source);
  vertices_[source].seen = round;
  while (!order_.empty() && vertices_[sink].seen != round) {
    const int at = order_.back();
    order_.pop_back();
    for (int arc = vertices_[at].first; arc >= 0; arc = arcs_[arc].next) {
      Vertex& there = vertices_[arcs_[arc].to];
      if (!there.on_backbone || there.seen == round || arcs_[arc].flow > 0) continue;
      there.seen = round;
      there.cursor = arc;
      order_.push_back(arcs_[arc].to);
    }
  }
  if (vertices_[sink].seen != round) return false;
  for (int at = sink; at != source;) {
    const int arc = vertices_[at].cursor;
    ++arcs_[arc].flow;
    --arcs_[arc ^ 1].flow;
    at = arcs_[arc ^ 1].to;
  }
  return true;
}

BranchGraph::Crossing BranchGraph::cross(int axis) {
  const int source = 2 * axis;
  const int sink = source + 1;
  mark_backbone(source, sink);
  Crossing result;
  if (vertices_[sink].low > 1) return result;
  for (std::size_t branch = 0; branch < weights_.size(); ++branch) {
    Arc& forth = arcs_[2 * branch];
    Arc& back = arcs_[2 * branch + 1];
    forth.flow = back.flow = 0;
    if (forth.to == back.to || !vertices_[forth.to].on_backbone || !vertices_[back.to].on_backbone) continue;
    result.backbone += axis == 0 ? weights_[branch].x : weights_[branch].y;
  }
  while (result.paths < most_paths && add_path(source, sink, result.paths + 1)) ++result.paths;
  return result;
}

}  // namespace kluft::analysis

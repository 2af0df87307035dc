#include "analysis/trace_graph.hpp"

#include <tuple>

namespace kluft::analysis {
namespace {

void erase_unordered(std::vector<int>& values, int value) {
  const auto found = std::find(values.begin(), values.end(), value);
  if (found == values.end()) return;
  *found = values.back();
  values.pop_back();
}

bool polylines_within(std::span<const Vec2> first, std::span<const Vec2> second, double reach) {
  for (std::size_t j = 1; j < first.size(); ++j) {
    for (std::size_t k = 1; k < second.size(); ++k) {
      if (distance(Segment{first[j - 1], first[j]}, Segment{second[k - 1], second[k]}) < reach) return true;
    }
  }
  return false;
}

bool is_rectangle(const Region& region) {
  const auto is_level_or_upright = [](const Segment& edge) { return edge.a.x == edge.b.x || edge.a.y == edge.b.y; };
  return region.edges().size() == 4 && std::all_of(region.edges().begin(), region.edges().end(), is_level_or_upright);
}

}  // namespace

TraceGraph::Grid::Grid(const Box2& bounds, Vec2 wanted_cell)
    : origin(bounds.min),
      columns(static_cast<int>(std::clamp(std::round(bounds.size().x / wanted_cell.x), 1.0, 1000.0))),
      rows(static_cast<int>(std::clamp(std::round(bounds.size().y / wanted_cell.y), 1.0, 1000.0))),
      cell{bounds.size().x / columns, bounds.size().y / rows} {}

int TraceGraph::Grid::column(double x) const {
  return static_cast<int>(std::clamp((x - origin.x) / cell.x, 0.0, columns - 1.0));
}

int TraceGraph::Grid::row(double y) const {
  return static_cast<int>(std::clamp((y - origin.y) / cell.y, 0.0, rows - 1.0));
}

TraceGraph::TraceGraph(const Region& region, const PatternScales& scales, std::vector<double> least_spacings)
    : region_(std::make_shared<const Region>(region)),
      is_box_(is_rectangle(region)),
      scales_(scales),
      least_spacings_(std::move(least_spacings)),
      reach_(std::max(scales.snap, scales.spacing / 2)),
      // Sums stay exact up to 2^25 diagonals.
      quantum_(std::ldexp(1.0, std::ilogb(norm(region.bounds().size())) - 28)),
      cell_grid_(region.bounds(), 1.5 * Vec2{scales.spacing, scales.spacing}),
      tile_grid_(region.bounds(), scales.tile),
      cells_(static_cast<std::size_t>(cell_grid_.columns) * cell_grid_.rows),
      tiles_(static_cast<std::size_t>(tile_grid_.columns) * tile_grid_.rows),
      totals_(Pattern::zeros(scales.sets)),
      committed_(totals_) {
  for (const double spacing : least_spacings_) reach_ = std::max(reach_, spacing);
  least_spacings_.resize(scales.sets);
}

double TraceGraph::rounded(double length) const {
  return static_cast<double>(static_cast<std::int64_t>(length / quantum_)) * quantum_;
}

template <class Visit>
void TraceGraph::for_each_cell(std::span<const Vec2> points, double reach, Visit visit) const {
  const Grid& grid = cell_grid_;
  for (std::size_t k = 1; k < points.size(); ++k) {
    const bool rises = points[k - 1].y <= points[k].y;
    const Vec2 low = points[rises ? k - 1 : k];
    const Vec2 high = points[rises ? k : k - 1];
    const double slope = high.y > low.y ? (high.x - low.x) / (high.y - low.y) : 0;
    const int last_row = grid.row(high.y + reach);
    for (int row = grid.row(low.y - reach); row <= last_row; ++row) {
      const double bottom = grid.origin.y + row * grid.cell.y - reach;
      const double top = bottom + grid.cell.y + 2 * reach;
      const double from = bottom > low.y ? low.x + slope * (bottom - low.y) : low.x;
      const double to = top < high.y ? low.x + slope * (top - low.y) : high.x;
      const int last_column = grid.column(std::max(from, to) + reach);
      for (int column = grid.column(std::min(from, to) - reach); column <= last_column; ++column) {
        visit(row * grid.columns + column);
      }
    }
  }
}

void TraceGraph::find_near(std::span<const Vec2> points, double reach) {
  // A little more than is needed, so that rounding never hides a pair from one of its sides.
  reach = 1.001 * reach + quantum_;
  const Box2 box = bounds(points).grown(reach);
  near_.clear();
  ++search_;
  for_each_cell(points, reach, [&](int cell) {
    for (const int index : cells_[cell]) {
      Piece& piece = pieces_[index];
      if (piece.seen == search_) continue;
      piece.seen = search_;
      if (piece.present && piece.bounds.overlaps(box)) near_.push_back(index);
    }
  });
}

void TraceGraph::add(std::span<const Vec2> points, int set, std::vector<int>& pieces) {
  const auto keep = [&](std::span<const Vec2> part) {
    if (polyline_length(part) > scales_.snap) pieces.push_back(add_piece(part, set));
  };
  if (is_box_ && points.size() == 2) {
    if (const auto part = clip(Segment{points[0], points[1]}, region_->bounds())) keep(std::array{part->a, part->b});
    return;
  }
  for (const std::vector<Vec2>& part : region_->clip(points)) keep(part);
}

int TraceGraph::add_piece(std::span<const Vec2> points, int set) {
  if (free_pieces_.empty()) {
    free_pieces_.push_back(static_cast<int>(pieces_.size()));
    pieces_.emplace_back();
  }
  const int index = free_pieces_.back();
  free_pieces_.pop_back();
  added_.push_back(index);

  Piece& piece = pieces_[index];
  piece.points.assign(points.begin(), points.end());
  piece.bounds = bounds(points);
  piece.length = polyline_length(points);
  piece.set = set;
  piece.hosts = {};
  const auto is_censored = [&](Vec2 end) {
    return is_box_ ? !region_->bounds().grown(-scales_.snap).contains(end) : region_->near_boundary(end, scales_.snap);
  };
  piece.censored = {is_censored(points.front()), is_censored(points.back())};
  find_spans(piece);

  find_near(points, reach_);
  for (const int other : near_) link(index, other);
  count_neighbours(piece, 1);
  count_piece(piece, 1);
  mark_tiles(piece);
  for_each_cell(points, 0, [&](int cell) {
    if (cells_[cell].empty() || cells_[cell].back() != index) cells_[cell].push_back(index);
  });
  for (const Span& span : piece.spans) {
    std::vector<int>& members = tiles_[span.tile].pieces;
    if (members.empty() || members.back() != index) members.push_back(index);
  }
  return index;
}

void TraceGraph::link(int first, int second) {
  if (!pieces_[first].bounds.grown(scales_.snap).overlaps(pieces_[second].bounds)) return;
  // An order that does not depend on which came first, so that rounding does not either.
  const Vec2 a = pieces_[first].points.front();
  const Vec2 b = pieces_[second].points.front();
  const std::array pair =
      std::tie(a.x, a.y) < std::tie(b.x, b.y) ? std::array{first, second} : std::array{second, first};
  meetings_.clear();
  find_meetings(pieces_[pair[0]].points, pieces_[pair[1]].points, scales_.snap, meetings_);
  for (const Meeting& meeting : meetings_) {
    const auto is_near_tip = [&](int own) {
      return std::min(meeting.positions[own], pieces_[pair[own]].length - meeting.positions[own]) <= 2 * scales_.snap;
    };
    if (free_contacts_.empty()) free_contacts_.push_back(contacts_++);
    for (const int own : {0, 1}) {
      const Link entry{.position = meeting.positions[own],
                       .point = meeting.point,
                       .weight = weight_up_to(pieces_[pair[own]], meeting.positions[own]),
                       .other = pair[1 - own],
                       .contact = free_contacts_.back(),
                       .own_end = meeting.abutting == own ? meeting.end : -1,
                       .other_end = meeting.abutting == 1 - own ? meeting.end : -1,
                       .tip_to_tip = is_near_tip(0) && is_near_tip(1)};
      const auto is_before = [&](const Link& l) {
        return std::tie(l.position, l.point.x, l.point.y) < std::tie(entry.position, entry.point.x, entry.point.y);
      };
      std::vector<Link>& links = pieces_[pair[own]].links;
      links.insert(std::partition_point(links.begin(), links.end(), is_before), entry);
    }
    free_contacts_.pop_back();
  }
}

/// The terms of the pairs with `near_`.
void TraceGraph::count_neighbours(const Piece& piece, int sign) {
  const double least = has_set(piece) ? least_spacings_[piece.set] : 0;
  for (const int index : near_) {
    const Piece& other = pieces_[index];
    if (&other == &piece) continue;
    if (least > 0 && other.set == piece.set && polylines_within(piece.points, other.points, least)) unsound_ += sign;
    // Measured along the shorter of the two, whichever came first.
    const bool is_shorter = std::tie(piece.length, piece.bounds.min.x, piece.bounds.min.y) <
                            std::tie(other.length, other.bounds.min.x, other.bounds.min.y);
    const Parallels beside =
        length_beside((is_shorter ? piece : other).points, (is_shorter ? other : piece).points, scales_.spacing / 2);
    for (std::size_t k = 0; k < beside.size(); ++k) {
      if (beside[k] != 0) totals_[Pattern::parallels][k] += sign * rounded(beside[k]);
    }
  }
}

void TraceGraph::count_host(Piece& piece, int end, const Piece& host, int sign) {
  const bool was_free = piece.hosts[end] == 0;
  piece.hosts[end] += sign;
  if (piece.censored[end]) return;
  if (was_free || piece.hosts[end] == 0) {
    totals_[Pattern::nodes][Pattern::y] += sign;
    totals_[Pattern::nodes][Pattern::i] -= sign;
  }
  if (has_set(piece) && has_set(host)) totals_[Pattern::abutments][piece.set * scales_.sets + host.set] += sign;
}

/// Makes it present or absent, with its own terms and those of its meetings.
void TraceGraph::count_piece(Piece& piece, int sign) {
  piece.present = sign > 0;
  for (const bool censored : piece.censored) totals_[Pattern::nodes][Pattern::i] += censored ? 0 : sign;
  for (const Link& link : piece.links) {
    Piece& other = pieces_[link.other];
    if (!other.present) continue;
    if (link.tip_to_tip) unsound_ += sign;
    if (link.own_end >= 0) {
      count_host(piece, link.own_end, other, sign);
    } else if (link.other_end >= 0) {
      count_host(other, link.other_end, piece, sign);
    } else {
      totals_[Pattern::nodes][Pattern::x] += sign;
      if (!has_set(piece) || !has_set(other)) continue;
      const bool is_shorter = std::tie(piece.length, piece.set) < std::tie(other.length, other.set);
      const int pair = is_shorter ? piece.set * scales_.sets + other.set : other.set * scales_.sets + piece.set;
      totals_[Pattern::crossings][pair] += sign;
    }
  }

  const double length = sign * rounded(piece.length);
  const Vec2 chord = piece.points.back() - piece.points.front();
  // The classes are centred on the axes, where many traces lie exactly.
  const double turns = std::atan2(chord.x, chord.y) / pi + 2;
  totals_[Pattern::rose][std::lround(turns * Pattern::rose_classes) % Pattern::rose_classes] += length;
  if (!has_set(piece)) return;
  const int size = std::clamp(std::ilogb(square(scales_.longest / piece.length)), 0, Pattern::length_classes - 1);
  totals_[Pattern::p21][piece.set] += length;
  totals_[Pattern::lengths][piece.set * Pattern::length_classes + size] += length;
}

void TraceGraph::remove(int piece) {
  removed_.push_back(piece);
  find_near(pieces_[piece].points, reach_);
  count_neighbours(pieces_[piece], -1);
  count_piece(pieces_[piece], -1);
  mark_tiles(pieces_[piece]);
}

void TraceGraph::erase(int index) {
  Piece& piece = pieces_[index];
  for (const Link& link : piece.links) {
    std::erase_if(pieces_[link.other].links, [&](const Link& back) { return back.contact == link.contact; });
    free_contacts_.push_back(link.contact);
  }
  piece.links.clear();
  for_each_cell(piece.points, 0, [&](int cell) { erase_unordered(cells_[cell], index); });
  for (const Span& span : piece.spans) {
    // A rejected piece is the last of its tile.
    std::vector<int>& members = tiles_[span.tile].pieces;
    !members.empty() && members.back() == index ? members.pop_back() : erase_unordered(members, index);
  }
  free_pieces_.push_back(index);
}

void TraceGraph::commit() {
  for (const int index : removed_) erase(index);
  for (const int index : changed_tiles_) {
    tiles_[index].committed = tiles_[index].values;
    tiles_[index].stale_clusters = tiles_[index].stale_backbone = false;
  }
  committed_ = totals_;
  committed_unsound_ = unsound_;
  added_.clear();
  removed_.clear();
  changed_tiles_.clear();
}

void TraceGraph::roll_back() {
  for (const int index : added_) {
    count_piece(pieces_[index], -1);
    erase(index);
  }
  for (const int index : removed_) count_piece(pieces_[index], 1);
  for (const int index : changed_tiles_) {
    tiles_[index].values = tiles_[index].committed;
    tiles_[index].stale_clusters = tiles_[index].stale_backbone = false;
  }
  totals_ = committed_;
  unsound_ = committed_unsound_;
  added_.clear();
  removed_.clear();
  changed_tiles_.clear();
}

std::optional<Vec2> TraceGraph::nearest_crossing(const Segment& line, Vec2 aim) {
  constexpr double least_sine = 0.05;  // 3°
  const auto inside = clip(line, region_->bounds());
  if (!inside) return std::nullopt;
  find_near(std::array{inside->a, inside->b}, 0);
  std::optional<Vec2> nearest;
  for (const int index : near_) {
    const std::vector<Vec2>& points = pieces_[index].points;
    for (std::size_t k = 1; k < points.size(); ++k) {
      const Segment other{points[k - 1], points[k]};
      const auto t = crossing_parameter(line, other);
      if (!t || std::abs(cross(line.b - line.a, other.b - other.a)) < least_sine * line.length() * other.length())
        continue;
      if (!nearest || norm(line.at(*t) - aim) < norm(*nearest - aim)) nearest = line.at(*t);
    }
  }
  return nearest;
}

}  // namespace kluft::analysis

#include "core/segment_grid.hpp"
#include "kluft/core/errors.hpp"
#include "volume/arrangement.hpp"

namespace kluft::volume {
namespace {

using Piece = Arrangement::Piece;

constexpr const char* unsettled = "snapping the traces did not settle";

// Each round looks at the sheets that the last one changed, each in its own plane, and then changes all at once.
class Noder {
 public:
  explicit Noder(Arrangement& arrangement)
      : all_(arrangement),
        rounding_(finest_share * arrangement.report.snap),
        is_changed_(arrangement.sheets.size(), true),
        first_size_(arrangement.sheets.size(), -1) {}

  bool run(double max_points) {
    // A triple point is found in each of its three sheets.
    const double room = 3 * max_points - 2 * static_cast<double>(all_.points.size());
    const auto has_room = [&] { return static_cast<double>(all_.points.size()) <= room; };
    constexpr int most_rounds = 100;
    for (int round = 0; round < most_rounds; ++round) {
      sort_pieces();
      target_.assign(all_.points.size(), -1);
      splits_.clear();
      bool is_settled = true;
      for_each_sheet(all_.pieces, [&](std::span<const Piece> pieces) {
        const int sheet = pieces.front().sheet;
        if (!is_changed_[sheet] || !has_room()) return;
        project(pieces);
        is_changed_[sheet] = merge_points() || route_through_near_points() || split_crossings(sheet);
        is_settled = is_settled && !is_changed_[sheet];
      });
      if (is_settled || !has_room()) return has_room();
      apply();
    }
    throw NumericalError(unsettled);
  }

 private:
  struct Split {
    std::pair<int, int> ends;
    double along;
    int point;
    auto operator<=>(const Split&) const = default;  // NOLINT(modernize-use-nullptr)
  };

  // Where an outline passes twice it bounds nothing, and is a line like a trace.
  void sort_pieces() {
    std::vector<Piece>& pieces = all_.pieces;
    std::sort(pieces.begin(), pieces.end());
    bool has_cancelled = false;
    for (std::size_t i = 1; i < pieces.size(); ++i) {
      if (pieces[i].outline < 0 || pieces[i] != pieces[i - 1]) continue;
      pieces[i].outline = pieces[i - 1].outline = -1;
      has_cancelled = true;
    }
    if (has_cancelled) std::sort(pieces.begin(), pieces.end());
    pieces.erase(std::unique(pieces.begin(), pieces.end()), pieces.end());
  }

  void project(std::span<const Piece> pieces) {
    const Frame& frame = all_.sheets[pieces.front().sheet];
    ends_.clear();
    segments_.clear();
    points_.clear();
    dots_.clear();
    for (const Piece& piece : pieces) {
      if (!ends_.empty() && ends_.back() == std::pair(piece.a, piece.b)) continue;
      ends_.emplace_back(piece.a, piece.b);
      segments_.push_back({frame.project(all_.points[piece.a]), frame.project(all_.points[piece.b])});
      points_.insert(points_.end(), {piece.a, piece.b});
    }
    std::sort(points_.begin(), points_.end());
    points_.erase(std::unique(points_.begin(), points_.end()), points_.end());
    for (const int v : points_) dots_.push_back({frame.project(all_.points[v]), frame.project(all_.points[v])});
    point_grid_ = SegmentGrid(dots_);
  }

  // Greedy rather than transitive, so that a round moves no point by more than its clearance. The older point stays.
  bool merge_points() {
    bool found = false;
    for (int i = 0; i < std::ssize(points_); ++i) {
      const int v = points_[i];
      point_grid_.near(dots_[i], all_.clearance[v], found_);
      for (const int j : found_) {
        const int w = points_[j];
        if (j <= i || norm(dots_[j].a - dots_[i].a) > std::min(all_.clearance[v], all_.clearance[w])) continue;
        found = true;
        if (target_[w] >= 0 || (target_[v] >= 0 && target_[v] != v)) continue;
        target_[v] = target_[w] = v;
        if (norm(all_.points[w] - all_.points[v]) > rounding_) ++all_.report.points_merged;
      }
    }
    return found;
  }

  // Only a point that sees the piece at an obtuse angle in space. Every detour then lowers the sum of the squared
  // lengths, so detours cannot go round in circles.
  bool route_through_near_points() {
    constexpr double reach = 0.7;  // of the clearance: below 1 / √2
    const std::size_t before = splits_.size();
    for (std::size_t i = 0; i < segments_.size(); ++i) {
      const auto [a, b] = ends_[i];
      point_grid_.near(segments_[i], reach * merging_share * all_.report.snap, found_);
      for (const int j : found_) {
        const int v = points_[j];
        const double gap = distance(segments_[i], dots_[j].a);
        if (v == a || v == b || gap > reach * all_.clearance[v]) continue;
        if (dot(all_.points[a] - all_.points[v], all_.points[b] - all_.points[v]) >= 0) continue;
        add_split(i, v);
        if (gap > rounding_) ++all_.report.points_joined;
      }
    }
    return splits_.size() > before;
  }

  bool split_crossings(int sheet) {
    const std::size_t before = splits_.size();
    const SegmentGrid grid(segments_);
    for (int i = 0; i < std::ssize(segments_); ++i) {
      const auto [a, b] = ends_[i];
      grid.near(segments_[i], 0, found_);
      for (const int j : found_) {
        const auto [c, d] = ends_[j];
        if (j <= i || a == c || a == d || b == c || b == d) continue;
        const auto along = crossing_parameter(segments_[i], segments_[j]);
        // Rounding makes collinear pieces far apart seem to cross.
        if (!along || distance(segments_[j], segments_[i].at(*along)) > 0.01 * rounding_) continue;
        const std::vector<double>& clearance = all_.clearance;
        const double inherited = std::min({clearance[a], clearance[b], clearance[c], clearance[d]});
        const double shorter = std::min(segments_[i].length(), segments_[j].length());
        all_.clearance.push_back(std::max(inherited, std::min(merging_share * all_.report.snap, shorter / 4)));
        all_.points.push_back(Segment3{all_.points[a], all_.points[b]}.at(*along));
        for (const int crossed : {i, j}) add_split(crossed, static_cast<int>(all_.points.size()) - 1);
      }
    }
    // The first pass finds the true crossings, and later ones the few that snapping has made. If those breed, give up.
    const std::size_t found = (splits_.size() - before) / 2;
    if (first_size_[sheet] < 0) first_size_[sheet] = static_cast<double>(found + segments_.size());
    if (static_cast<double>(segments_.size()) > 10 * first_size_[sheet] + 1000) throw NumericalError(unsettled);
    return splits_.size() > before;
  }

  void add_split(std::size_t segment, int point) {
    const auto [a, b] = ends_[segment];
    splits_.push_back({{a, b}, dot(all_.points[point] - all_.points[a], all_.points[b] - all_.points[a]), point});
  }

  void apply() {
    target_.resize(all_.points.size(), -1);
    std::sort(splits_.begin(), splits_.end());
    const auto moved = [&](int v) { return target_[v] < 0 ? v : target_[v]; };
    std::vector<Piece> pieces;
    pieces.reserve(all_.pieces.size() + 2 * splits_.size());
    for (const Piece& piece : all_.pieces) {
      const std::pair ends(piece.a, piece.b);
      int from = moved(piece.a);
      const auto extend_to = [&](int to) {
        const Piece part{piece.sheet, std::min(from, to), std::max(from, to), piece.outline, piece.opening};
        if (part != piece) is_changed_[piece.sheet] = true;
        if (from != to) pieces.push_back(part);
        from = to;
      };
      auto split = std::partition_point(splits_.begin(), splits_.end(), [&](const Split& s) { return s.ends < ends; });
      for (; split != splits_.end() && split->ends == ends; ++split) extend_to(moved(split->point));
      extend_to(moved(piece.b));
    }
    all_.pieces = std::move(pieces);
  }

  Arrangement& all_;
  double rounding_;
  std::vector<bool> is_changed_;    // by sheet
  std::vector<int> target_;         // by point: that which it merges into, or −1
  std::vector<double> first_size_;  // by sheet: its pieces and crossings when those were first sought
  std::vector<Split> splits_;

  // Of the sheet at hand.
  std::vector<std::pair<int, int>> ends_;
  std::vector<Segment> segments_;
  std::vector<int> points_;
  std::vector<Segment> dots_;
  SegmentGrid point_grid_{dots_};
  std::vector<int> found_;
};

}  // namespace

bool node(Arrangement& arrangement, double max_points) { return Noder(arrangement).run(max_points); }

}  // namespace kluft::volume

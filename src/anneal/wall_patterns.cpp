#include "anneal/wall_patterns.hpp"

#include "statistics/sample.hpp"

namespace kluft::anneal {

using analysis::Pattern;

namespace {

// A window that differs by more than this factor cuts the longest traces into another class of length.
constexpr double like_size = 1.2;

bool is_alike(double a, double b) { return a < like_size * b && b < like_size * a; }

/// The totals that one realization aims at.
Pattern target_of(const PatternWall& wall, const PatternSettings& settings, const network::Network& start,
                  Random& random) {
  const Region& region = wall.section.region;
  Pattern target = settings.unmapped ? draw_pattern(settings.targets, region.area(), random) : settings.targets.mean;
  target = target.scaled(region.area());
  if (wall.keeps_own_lengths) target[Pattern::lengths].clear();
  std::optional<Pattern> own;
  for (int term = 0; term < Pattern::term_count; ++term) {
    if (wall.weights[term] == 0 || !target[term].empty()) continue;
    if (!own) own = measure_pattern(network::cut(start, wall.section), region, wall.scales);
    target[term] = (*own)[term];
  }
  target.reconcile();
  return target;
}

}  // namespace

PatternWall::PatternWall(const network::Section& wall, int index, const PatternSettings& settings,
                         const WallPrior& prior, int sets)
    : section(wall), weights(settings.weights) {
  const Box2& box = wall.region.bounds();
  statistics::Moments lengths;
  std::vector<Cut> cuts;
  for (const WallFracture& fracture : prior.samples()) {
    prior.cut(fracture, cuts);
    for (const Cut& cut : cuts) {
      const auto part = cut.wall == index ? clip(cut.trace, box) : std::nullopt;
      if (part) lengths.add(part->length());
    }
  }
  const double diagonal = norm(box.size());
  const double sampled = std::max(1.0, static_cast<double>(prior.samples().size()));
  const double traces = std::max(1.0, prior.expected_count() * static_cast<double>(lengths.count()) / sampled);
  mean_length = lengths.count() > 0 ? lengths.mean() : diagonal;

  const analysis::PatternTargets& targets = settings.targets;
  const bool has_size = targets.size.x > 0;
  keeps_own_lengths = has_size && !(is_alike(box.size().x, targets.size.x) && is_alike(box.size().y, targets.size.y));
  const double p21 = targets.mean.sum(Pattern::p21);
  scales = {.sets = sets,
            .snap = targets.snap > 0 ? targets.snap : default_snap(wall.region),
            .longest = has_size && !keeps_own_lengths ? norm(targets.size) : diagonal,
            .spacing = p21 > 0 ? 1 / p21 : box.area() / (traces * mean_length),
            .tile = targets.tile.x > 0 ? targets.tile : analysis::tile_size(box, traces)};
  is_too_small = like_size * box.size().x < scales.tile.x || like_size * box.size().y < scales.tile.y;
  if (is_too_small) std::fill(weights.begin() + Pattern::first_tiled_term, weights.end(), 0);
  for (double& weight : weights) weight *= worth_of_trace(prior);
}

WallPatterns::WallPatterns(const std::vector<PatternWall>& walls, const PatternSettings& settings,
                           const network::NetworkSettings& network, const network::Network& start, Random random) {
  std::vector<double> spacings;
  for (const network::FractureSet& set : network.sets) spacings.push_back(set.spacing);
  for (const PatternWall& wall : walls) {
    misfits_.emplace_back(target_of(wall, settings, start, random), wall.scales, wall.weights, wall.mean_length);
    analysis::TraceGraph& graph = graphs_.emplace_back(wall.section.region, wall.scales, spacings);
    for (const network::Trace& trace : network::cut(network.fixed, wall.section)) graph.add(trace.points, -1, numbers_);
    for (int term = Pattern::first_tiled_term; term < Pattern::term_count; ++term) {
      has_tiled_terms_ = has_tiled_terms_ || wall.weights[term] > 0;
    }
  }
  fixed_ = std::make_shared<const std::vector<analysis::TraceGraph>>(graphs_);
}

void WallPatterns::clear() {
  graphs_ = *fixed_;
  pieces_.clear();
}

void WallPatterns::add(const std::vector<Cut>& cuts, int set) {
  added_.clear();
  for (const auto& [wall, trace] : cuts) {
    numbers_.clear();
    graphs_[wall].add(std::array{trace.a, trace.b}, set, numbers_);
    for (const int number : numbers_) added_.push_back({wall, number});
  }
}

void WallPatterns::append(const std::vector<Cut>& cuts, int set) {
  add(cuts, set);
  pieces_.push_back(added_);
}

void WallPatterns::settle() {
  objective_ = total();
  for (analysis::TraceGraph& graph : graphs_) graph.commit();
}

double WallPatterns::total() {
  double sum = 0;
  for (std::size_t wall = 0; wall < graphs_.size(); ++wall) {
    if (has_tiled_terms_) graphs_[wall].update_tiles();
    sum += misfits_[wall].local(graphs_[wall].totals()) + misfits_[wall].tiled(graphs_[wall].totals());
  }
  return sum;
}

bool WallPatterns::propose(std::optional<std::size_t> removed, const std::vector<Cut>& cuts, int set) {
  const auto unsound_pairs = [&] {
    int pairs = 0;
    for (const analysis::TraceGraph& graph : graphs_) pairs += graph.unsound_pairs();
    return pairs;
  };
  removed_ = removed;
  adds_ = !cuts.empty();
  if (removed) {
    for (const Piece& piece : pieces_[*removed]) graphs_[piece.wall].remove(piece.number);
  }
  const int before = unsound_pairs();
  add(cuts, set);
  return unsound_pairs() == before;
}

double WallPatterns::least_change() const {
  double sum = 0;
  for (std::size_t wall = 0; wall < graphs_.size(); ++wall) {
    sum += misfits_[wall].local(graphs_[wall].totals());
    if (graphs_[wall].tile_count() > 1) sum += misfits_[wall].tiled(graphs_[wall].totals());
  }
  return sum - objective_;
}

double WallPatterns::exact_change() {
  proposed_ = total();
  return proposed_ - objective_;
}

void WallPatterns::accept() {
  objective_ = proposed_;
  for (analysis::TraceGraph& graph : graphs_) graph.commit();
  if (!removed_) {
    pieces_.push_back(added_);
  } else if (adds_) {
    pieces_[*removed_] = added_;
  } else {
    std::swap(pieces_[*removed_], pieces_.back());
    pieces_.pop_back();
  }
}

void WallPatterns::reject() {
  for (analysis::TraceGraph& graph : graphs_) graph.roll_back();
}

double WallPatterns::term(int term) const {
  double sum = 0;
  for (std::size_t wall = 0; wall < graphs_.size(); ++wall) sum += misfits_[wall].term(term, graphs_[wall].totals());
  return sum;
}

}  // namespace kluft::anneal

#include "flow/fracture_ends.hpp"

#include <map>
#include <numeric>
#include <set>

namespace kluft::flow {
namespace {

/// By how many widths and heights a copy of the rectangle must be moved to bring `b` nearest to `a`.
Vec2 tile_of(const FractureEnd& a, const FractureEnd& b) {
  return {std::round(a.point.x - b.point.x), std::round(a.point.y - b.point.y)};
}

double gap_between(const FractureEnd& a, const FractureEnd& b) { return norm(a.point - b.point - tile_of(a, b)); }

/// How badly `b` continues `a`. A right angle, or a factor of five, counts as much as a gap of a quarter of a side.
double mismatch(const FractureEnd& a, const FractureEnd& b) {
  const double turn = std::acos(std::clamp(-dot(a.outward, b.outward), -1.0, 1.0));
  const double decades = std::log10(a.transmissivity) - std::log10(b.transmissivity);
  return gap_between(a, b) + square(turn / pi) + square(decades) / 2;
}

bool has_opposite(unsigned a, unsigned b) {
  const auto joins = [&](Side one, Side other) { return (a & side_bit(one)) != 0 && (b & side_bit(other)) != 0; };
  using enum Side;
  return joins(left, right) || joins(right, left) || joins(bottom, top) || joins(top, bottom);
}

/// Of the candidates that `allows`, the one that continues `end` best; or −1.
template <class Allows>
int best_partner(std::span<const FractureEnd> ends, int end, std::span<const int> candidates, Allows allows) {
  int best = -1;
  double least = infinity;
  for (const int other : candidates) {
    if (other == end || gap_between(ends[end], ends[other]) >= least || !allows(ends[other])) continue;
    if (const double own = mismatch(ends[end], ends[other]); own < least) {
      least = own;
      best = other;
    }
  }
  return best;
}

struct Step {
  int cluster = 0;
  Vec2 tile;
};

/// By cluster, where its ends lead if each runs on into one nearby on the opposite side.
std::map<int, std::vector<Step>> steps_between_clusters(std::span<const FractureEnd> ends) {
  constexpr double widest_gap = 0.25;  // two that are further apart are not taken for one fracture
  std::vector<int> all(ends.size());
  std::iota(all.begin(), all.end(), 0);
  std::map<int, std::vector<Step>> steps;
  for (const int i : all) {
    const FractureEnd& end = ends[i];
    std::vector<Step>& own = steps[end.cluster];
    const int partner = best_partner(ends, i, all, [&](const FractureEnd& other) {
      return has_opposite(end.sides, other.sides) && gap_between(end, other) <= widest_gap;
    });
    if (partner < 0) continue;
    const Vec2 tile = tile_of(end, ends[partner]);
    own.push_back({ends[partner].cluster, tile});
    steps[ends[partner].cluster].push_back({end.cluster, -1 * tile});
  }
  return steps;
}

/// The clusters that such steps join to one that spans the rectangle, or to their own copy in another tile.
std::set<int> endless_clusters(std::span<const FractureEnd> ends) {
  std::map<int, unsigned> touched;
  for (const FractureEnd& end : ends) touched[end.cluster] |= end.sides;
  const std::map<int, std::vector<Step>> steps = steps_between_clusters(ends);
  std::set<int> endless;
  std::map<int, Vec2> tiles;
  for (const auto& entry : steps) {
    if (!tiles.try_emplace(entry.first).second) continue;
    std::vector<int> reached{entry.first};
    bool is_endless = false;
    for (std::size_t i = 0; i < reached.size(); ++i) {
      const int cluster = reached[i];
      is_endless |= has_opposite(touched[cluster], touched[cluster]);
      for (const Step& step : steps.at(cluster)) {
        const Vec2 tile = tiles[cluster] + step.tile;
        const auto [placed, is_new] = tiles.try_emplace(step.cluster, tile);
        if (is_new) reached.push_back(step.cluster);
        is_endless |= !(placed->second == tile);
      }
    }
    if (is_endless) endless.insert(reached.begin(), reached.end());
  }
  return endless;
}

}  // namespace

std::vector<std::array<int, 2>> continue_fractures(std::span<const FractureEnd> ends) {
  const std::set<int> endless = endless_clusters(ends);
  std::vector<int> all;
  for (int i = 0; i < std::ssize(ends); ++i) {
    if (endless.contains(ends[i].cluster)) all.push_back(i);
  }
  const auto partner_among = [&](int end, std::span<const int> candidates) {
    return best_partner(ends, end, candidates,
                        [&](const FractureEnd& other) { return other.sides != ends[end].sides; });
  };

  // Two that are each other's best are taken out, round after round, which pairs the best matches first.
  std::vector<std::array<int, 2>> pairs;
  std::vector<int> single = all;
  std::vector<int> best(ends.size(), -1);
  for (std::size_t before = 0; before != single.size();) {
    before = single.size();
    for (const int end : single) best[end] = partner_among(end, single);
    const auto is_mutual = [&](int end) { return best[end] >= 0 && best[best[end]] == end; };
    for (const int end : single) {
      if (is_mutual(end) && end < best[end]) pairs.push_back({end, best[end]});
    }
    std::erase_if(single, is_mutual);
  }
  for (const int end : single) {
    if (const int partner = partner_among(end, all); partner >= 0) pairs.push_back({end, partner});
  }
  return pairs;
}

}  // namespace kluft::flow

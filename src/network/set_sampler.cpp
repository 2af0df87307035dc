#include <fmt/format.h>
#include <kluft/core/errors.hpp>

#include "core/polygon.hpp"
#include "network/box.hpp"
#include "network/generator.hpp"

namespace kluft::network {
namespace {

struct SizeClass {
  Distribution law;
  double probability = 1;
};

/// Cuts a law into intervals that grow by half. Sizes under `small` share one, since their margin costs little.
/// An endless tail ends where its share of the size's cube falls below rounding.
std::vector<SizeClass> size_classes(const Distribution& law, double small) {
  if (law.is_constant()) return {{law}};
  std::vector<SizeClass> classes;
  const double median = law.quantile(0.5);
  double low = 0;
  double high = std::max(median, std::min(small, law.quantile(0.999)));
  while (low == 0 || law.probability(low, infinity) * std::pow(low / median, 3) > 1e-15) {
    const double probability = law.probability(low, high);
    if (probability > 0) classes.push_back({law.truncated(low, high), probability});
    low = high;
    high *= 1.5;
  }
  return classes;
}

}  // namespace

SetSampler::SetSampler(const NetworkSettings& settings, int set, const Box3& window)
    : set_(settings.sets.at(set)),
      dimension_(settings.dimension),
      anchor_(settings.anchor),
      window_(window),
      anchors_(settings.box.grown(settings.margin)) {
  const Vec3 size = window.size();
  const double small = std::min({size.x, size.y, dimension_ == 3 ? size.z : infinity}) / 10;
  for (const SizeClass& length : size_classes(set_.length, small)) {
    if (dimension_ == 2 || !set_.width) {
      add_stratum(length.law, std::nullopt, length.probability);
      continue;
    }
    for (const SizeClass& width : size_classes(*set_.width, small)) {
      add_stratum(length.law, width.law, length.probability * width.probability);
    }
  }
  if (set_.measure == Measure::density) {
    density_ = set_.intensity;
  } else if (set_.measure == Measure::extent) {
    density_ = set_.intensity / mean_extent(set_, dimension_);
  } else if (window.min == settings.box.min && window.max == settings.box.max) {
    density_ = set_.intensity / (cumulative_.back() * acceptance());
  } else {
    density_ = SetSampler(settings, set, settings.box).density();
  }
}

void SetSampler::add_stratum(const Distribution& length, const std::optional<Distribution>& width, double probability) {
  const double longest = length.max();
  const double widest = width ? width->max() : longest / set_.aspect_ratio;
  Box3 centres = window_.grown(dimension_ == 2 ? longest / 2 : set_.shape.reach(longest, widest));
  if (anchor_ == Anchor::centre) centres = intersection(centres, anchors_);
  centres = flattened(centres, dimension_);
  const double volume = content(centres, dimension_);

  const double radius = norm(window_.size()) / 2;
  const Vec3 slab = dimension_ == 2
                        ? Vec3{longest / 2 + radius, radius, 0}
                        : Vec3{set_.shape.reach(longest, 0) + radius, radius, set_.shape.reach(0, widest) + radius};
  const double slab_volume = content({-slab, slab}, dimension_);

  strata_.push_back({length, width, centres, slab_volume < volume ? std::optional(slab) : std::nullopt});
  cumulative_.push_back((cumulative_.empty() ? 0 : cumulative_.back()) + probability * std::min(volume, slab_volume));
}

Parameters SetSampler::draw_marks(const Distribution& length, const std::optional<Distribution>& width,
                                  Random& random) const {
  Parameters parameters{.pole = set_.orientation.sample(random), .length = length.sample(random)};
  if (dimension_ == 3) {
    parameters.width = width ? width->sample(random) : parameters.length / set_.aspect_ratio;
    parameters.rake = set_.rake.sample(random);
  }
  if (set_.aperture) parameters.aperture_draw = set_.aperture->sample(random);
  if (set_.transmissivity) parameters.aperture_draw = set_.transmissivity->sample(random);
  return parameters;
}

Parameters SetSampler::draw_at(Vec3 centre, Random& random) const {
  Parameters parameters = draw_marks(set_.length, set_.width, random);
  parameters.centre = centre;
  return parameters;
}

std::optional<Parameters> SetSampler::propose(Random& random) const {
  if (!(cumulative_.back() > 0)) return std::nullopt;
  const double position = random.uniform() * cumulative_.back();
  const Stratum& stratum =
      strata_[std::lower_bound(cumulative_.begin(), cumulative_.end(), position) - cumulative_.begin()];
  Parameters parameters = draw_marks(stratum.length, stratum.width, random);
  if (stratum.slab) {
    const Vec3 offset = uniform_point({-*stratum.slab, *stratum.slab}, random);
    const auto [along, across] = size_axes(parameters);
    parameters.centre = window_.centre() + offset.x * along + offset.y * parameters.pole + offset.z * across;
  } else {
    parameters.centre = uniform_point(stratum.centres, random);
  }
  if (!admits(parameters)) return std::nullopt;
  if (anchor_ == Anchor::surface && !anchors_.contains(surface_point(parameters, random))) return std::nullopt;
  return parameters;
}

Parameters SetSampler::draw(Random& random) const {
  for (int attempt = 0; attempt < 10'000'000; ++attempt) {
    if (const auto parameters = propose(random)) return *parameters;
  }
  throw NumericalError(fmt::format("no fracture of set '{}' reaches the window", set_.name));
}

bool SetSampler::admits(const Parameters& parameters) const {
  return (anchor_ == Anchor::surface || anchors_.contains(parameters.centre)) && touches_window(parameters);
}

bool SetSampler::touches_window(const Parameters& parameters) const {
  if (window_.contains(parameters.centre)) return true;
  if (dimension_ == 2) return clip(trace_segment(parameters), window_.plan()).has_value();
  thread_local std::vector<Vec3> corners;
  outline(set_.shape, parameters, corners);
  return touches(corners, window_);
}

Vec3 SetSampler::surface_point(const Parameters& parameters, Random& random) const {
  const auto [along, across] = size_axes(parameters);
  if (dimension_ == 2) return parameters.centre + random.uniform(-0.5, 0.5) * parameters.length * along;
  // The triangles from the centre to each side of a regular outline have equal areas.
  const std::vector<Vec2>& corners = set_.shape.corners();
  const std::size_t first = random.below(corners.size());
  const Segment side{corners[first], corners[(first + 1) % corners.size()]};
  const Vec2 rim = side.at(random.uniform());
  const Vec2 point = std::sqrt(random.uniform()) * rim;
  return parameters.centre + point.x * parameters.length * along + point.y * parameters.width * across;
}

double SetSampler::acceptance() const {
  Random random(0, 0, "acceptance");
  int tried = 0;
  int accepted = 0;
  for (; accepted < 10'000 && tried < 1'000'000; ++tried) accepted += propose(random) ? 1 : 0;
  return static_cast<double>(accepted) / tried;
}

}  // namespace kluft::network

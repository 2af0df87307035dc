#include "formats/layer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/cells.hpp"
#include "formats/label.hpp"
#include "formats/text.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::formats {

Reference parse_reference(std::string_view text) {
  std::string wkt = lower_case(text);
  const auto holds = [&](std::string_view word) { return wkt.find(word) != std::string::npos; };
  for (const std::string_view vertical : {"vert_cs[", "vertcs[", "vertcrs["})
    wkt.resize(std::min(wkt.size(), wkt.find(vertical)));
  if (!holds("projcs[") && !holds("projcrs[") && !holds("local_cs[") && !holds("engcrs[")) {
    const bool geographic = holds("geogcs[") || holds("geogcrs[") || holds("geodcrs[");
    return {geographic ? Reference::Kind::degrees : Reference::Kind::unstated};
  }
  Reference reference{Reference::Kind::projected};
  reference.web_mercator = holds("pseudo-mercator") || holds("web_mercator");
  // The last unit is that of the axes: UNIT["Foot_US",0.3048006096012192].
  if (const std::size_t at = wkt.rfind("unit["); at != std::string::npos) {
    const auto parts = words(std::string_view(wkt).substr(at), ",]");
    const double unit = parts.size() > 1 ? parse_number(trimmed(parts[1])).value_or(1) : 1;
    if (unit > 0 && parts[0].find("degree") == std::string_view::npos) reference.unit = unit;
  }
  return reference;
}

const Layer::Field& Layer::field_named(const std::string& field) {
  const auto [found, added] = fields_.try_emplace(field);
  if (added) {
    found->second.attribute = attribute_labelled(field, name_);
    found->second.is_set = std::any_of(set_aliases().begin(), set_aliases().end(), [&](std::string_view alias) {
      return match_label(field, alias, Quantity::plain).has_value();
    });
  }
  return found->second;
}

bool Layer::wants(const std::string& field) { return field_named(field).is_set || field_named(field).attribute; }

void Layer::set_field(Feature& feature, const std::string& field, std::string_view value) {
  value = trimmed(value);
  if (is_missing(value)) return;
  const Field& kind = field_named(field);
  if (kind.is_set && feature.set.empty()) feature.set = value;
  if (!kind.attribute) return;
  auto number = parse_number(value);
  if (!number) number = parse_number(value, ',');
  if (!number) fail(feature, fmt::format("{} in field {} is not a finite number", excerpt(value), excerpt(field)));
  auto& attribute = feature.attributes[kind.attribute->attribute];
  if (attribute) fail(feature, fmt::format("another field gives the same as {}; rename one", excerpt(field)));
  attribute = *number * kind.attribute->factor;
}

void Layer::add(Feature feature) {
  ++size_;
  for (const auto* parts : {&feature.lines, &feature.rings}) {
    for (const std::vector<Vec2>& part : *parts) {
      size_ += part.size();
      for (const Vec2 p : part) bounds_.include(p);
    }
  }
  if (size_ > max_network_points)
    fail(fmt::format("more than the limit of {} points and features", max_network_points));
  features_.push_back(std::move(feature));
}

void Layer::fail(const Feature& feature, std::string_view cause) const {
  fail(fmt::format("feature {}: {}", feature.number, cause));
}

void Layer::fail(std::string_view cause) const { throw InputError(fmt::format("{}: {}", name_, cause)); }

double Layer::checked_scale(std::optional<double> scale) const {
  using Kind = Reference::Kind;
  if (reference.kind == Kind::degrees && within_degrees(bounds_)) refuse_degrees(name_, bounds_, true);
  if (scale) return *scale;
  if (reference.kind == Kind::degrees_by_default ? within_degrees(bounds_) : looks_like_degrees(bounds_)) {
    refuse_degrees(name_, bounds_, false);
  }
  return reference.unit;
}

NetworkFile Layer::to_network(std::string format, std::optional<double> scale) && {
  const bool has_lines =
      std::any_of(features_.begin(), features_.end(), [](const Feature& f) { return !f.lines.empty(); });
  if (!has_lines && !features_.empty())
    fail("no feature is a line; a polygon can be the mapped area, but traces are lines");
  NetworkBuilder builder(name_ + ": feature ", checked_scale(scale));
  if (!scale && reference.unit != 1) builder.note(fmt::format("the map's unit of {} m is converted", reference.unit));
  if (reference.kind == Reference::Kind::degrees)
    builder.note("the file claims degrees, which its coordinates cannot be");
  if (!scale && reference.web_mercator) {
    builder.note("Web Mercator stretches lengths by 1 / cos(latitude); set the option scale to cos(latitude)");
  }
  if (has_heights) builder.note("z is ignored: lines are read in plan");
  for (Feature& feature : features_) {
    const Entry entry{static_cast<std::size_t>(feature.number), feature.number, feature.set, feature.attributes};
    if (feature.lines.empty()) builder.count("features without a line skipped", entry.place);
    if (feature.lines.size() > 1) builder.count("features of several parts", entry.place);
    for (std::vector<Vec2>& line : feature.lines) builder.add_trace(entry, std::move(line), true);
  }
  return std::move(builder).finish(std::move(format), 2);
}

std::vector<Ring> Layer::to_rings(std::optional<double> scale) && {
  const double factor = checked_scale(scale);
  if (features_.size() == 1 && features_[0].rings.empty()) {
    Feature& only = features_[0];
    const auto is_closed = [](const Ring& line) { return !line.empty() && line.front() == line.back(); };
    if (std::all_of(only.lines.begin(), only.lines.end(), is_closed)) only.rings = std::move(only.lines);
  }
  std::erase_if(features_, [](const Feature& feature) { return feature.rings.empty(); });
  if (features_.size() != 1) fail(fmt::format("an area is one polygon, but the file holds {}", features_.size()));
  for (Ring& ring : features_[0].rings) {
    for (Vec2& p : ring) p = factor * p;
  }
  return std::move(features_[0].rings);
}

}  // namespace kluft::formats

#include "formats/layer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "formats/cells.hpp"
#include "formats/label.hpp"
#include "formats/text.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::formats {

Layer::Layer(std::string name, NetworkFileOptions options)
    : name_(std::move(name)), options_(std::move(options)), assignments_(parse_assignments(options_.table.columns)) {}

const Layer::Field& Layer::field_named(const std::string& field) {
  if (const auto found = fields_.find(field); found != fields_.end()) return found->second;
  const auto meaning_of = [&](std::string_view label) {
    const auto is_label = [&](std::string_view alias) {
      return match_label(label, alias, Quantity::plain).has_value();
    };
    return Field{std::any_of(set_aliases().begin(), set_aliases().end(), is_label), attribute_labelled(label, name_)};
  };
  Field meaning = meaning_of(field);
  for (const Assignment& assignment : assignments_) {
    Field assigned = meaning_of(assignment.role);
    if (lower_case(assignment.column) == lower_case(field)) {
      assigned.is_assigned = assigned.is_set || assigned.attribute;
      if (assigned.attribute && assigned.attribute->factor == 1) {
        const Quantity quantity = attribute_names()[assigned.attribute->attribute].quantity;
        assigned.attribute->factor = label_factor(field, unit_among(field, quantity).value_or(""), quantity, name_);
      }
      return fields_[field] = assigned;
    }
    // The user has chosen another field for this.
    if (assigned.is_set) meaning.is_set = false;
    if (assigned.attribute && meaning.attribute && assigned.attribute->attribute == meaning.attribute->attribute)
      meaning.attribute.reset();
  }
  return fields_[field] = meaning;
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
    for (const std::vector<Vec2>& part : *parts) size_ += part.size();
  }
  if (size_ > max_network_points)
    fail(fmt::format("more than the limit of {} points and features", max_network_points));
  features_.push_back(std::move(feature));
}

void Layer::fail(const Feature& feature, std::string_view cause) const {
  fail(fmt::format("feature {}: {}", feature.number, cause));
}

void Layer::fail(std::string_view cause) const { throw InputError(fmt::format("{}: {}", name_, cause)); }

void Layer::note_fields() {
  for (const Assignment& assignment : assignments_) {
    const auto is_it = [&](const auto& field) {
      return field.second.is_assigned && lower_case(field.first) == lower_case(assignment.column);
    };
    if (std::any_of(fields_.begin(), fields_.end(), is_it)) continue;
    fail(
        fmt::format("no field {} can be read as {}; the roles are set, aperture, permeability, normal_permeability, "
                    "porosity and transmissivity",
                    excerpt(assignment.column), excerpt(assignment.role)));
  }
  std::vector<std::string> ignored;
  for (const auto& [label, field] : fields_) {
    if (!field.attribute && !field.is_set && (bears_on_flow(label) || has_word(label, "dip")))
      ignored.push_back(excerpt(label));
  }
  if (!ignored.empty()) notes.push_back(ignored_columns_note(ignored));
}

void Layer::take_sets_from_groups() {
  std::set<std::string_view> groups;
  for (const Feature& feature : features_) {
    if (!feature.set.empty()) return;
    if (!feature.lines.empty()) groups.insert(feature.group);
  }
  if (groups.size() < 2) return;
  notes.push_back(
      fmt::format("lines of {} layers or colours are read, each as a set: {}; the option layer takes one alone",
                  groups.size(), excerpt(joined(groups))));
  for (Feature& feature : features_) feature.set = feature.group;
}

NetworkFile Layer::to_network(std::string format) && {
  std::vector<std::span<Vec2>> lines;
  for (Feature& feature : features_) lines.insert(lines.end(), feature.lines.begin(), feature.lines.end());
  if (lines.empty() && !features_.empty())
    fail("no feature is a line; a polygon can be the mapped area, but traces are lines");
  Placement placement = place(lines, reference, options_, name_);
  note_fields();
  take_sets_from_groups();
  NetworkBuilder builder(name_ + ": feature ", placement.scale, options_.fluid);
  for (std::string& note : placement.notes) builder.note(std::move(note));
  for (std::string& note : notes) builder.note(std::move(note));
  if (has_heights) builder.note("z is ignored: lines are read in plan");
  for (Feature& feature : features_) {
    const Entry entry{static_cast<std::size_t>(feature.number), feature.number, feature.set, feature.attributes};
    if (feature.lines.empty()) builder.count("features without a line skipped", entry.place);
    if (feature.lines.size() > 1) builder.count("features of several parts", entry.place);
    if (!feature.lines.empty() && !feature.rings.empty()) builder.count("polygons beside lines skipped", entry.place);
    for (std::vector<Vec2>& line : feature.lines) builder.add_trace(entry, std::move(line), true);
  }
  NetworkFile file = std::move(builder).finish(std::move(format), 2);
  file.system = placement.system;
  file.rounding = placement.rounding;
  return file;
}

std::vector<Ring> Layer::to_rings(std::vector<std::string>& area_notes) && {
  const bool has_polygons =
      std::any_of(features_.begin(), features_.end(), [](const Feature& f) { return !f.rings.empty(); });
  std::vector<Ring> rings;
  for (Feature& feature : features_) {
    for (Ring& ring : has_polygons ? feature.rings : feature.lines) {
      if (has_polygons || (ring.size() > 3 && ring.front() == ring.back())) rings.push_back(std::move(ring));
    }
  }
  if (rings.empty()) fail("an area is a polygon or a closed line, and the file holds none");
  const Placement placement = place({rings.begin(), rings.end()}, reference, options_, name_);
  area_notes.insert(area_notes.end(), placement.notes.begin(), placement.notes.end());
  for (Ring& ring : rings) {
    for (Vec2& p : ring) p = placement.scale * p;
  }
  return rings;
}

}  // namespace kluft::formats

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>

#include "formats/layer.hpp"
#include "formats/text.hpp"

namespace kluft::formats {
namespace {

using nlohmann::json;

constexpr int max_depth = 64;

/// In any letter case; null if there is none.
const json& member(const json& object, std::string_view name) {
  static const json none;
  if (!object.is_object()) return none;
  for (auto item = object.begin(); item != object.end(); ++item) {
    if (item.key().size() == name.size() && lower_case(item.key()) == name) return *item;
  }
  return none;
}

std::string text_of(const json& value) {
  return value.is_string() ? value.get<std::string>() : value.is_null() ? "" : value.dump();
}

std::string type_of(const json& object) { return lower_case(trimmed(text_of(member(object, "type")))); }

const json& array_in(const json& value, Layer& layer, const Feature& feature) {
  if (!value.is_array() && !value.is_null()) layer.fail(feature, "expected an array, not " + excerpt(value.dump()));
  return value;
}

/// Adds the lists of positions that stand `depth` arrays deep.
void add_parts(const json& coordinates, int depth, std::vector<std::vector<Vec2>>& parts, Layer& layer,
               const Feature& feature) {
  if (depth == 0 && !coordinates.empty()) parts.emplace_back();
  for (const json& item : array_in(coordinates, layer, feature)) {
    if (depth > 0) {
      add_parts(item, depth - 1, parts, layer, feature);
      continue;
    }
    if (!item.is_array() || item.size() < 2 || !item[0].is_number() || !item[1].is_number()) {
      layer.fail(feature, "a position must be two or three numbers, not " + excerpt(item.dump()));
    }
    parts.back().push_back({item[0].get<double>(), item[1].get<double>()});
    if (item.size() > 2 && item[2] != 0) layer.has_heights = true;
  }
}

void add_geometry(const json& geometry, Layer& layer, Feature& feature) {
  const std::string type = type_of(geometry);
  const json& coordinates = member(geometry, "coordinates");
  if (type == "linestring" || type == "multilinestring") {
    add_parts(coordinates, type == "linestring" ? 0 : 1, feature.lines, layer, feature);
  } else if (type == "polygon" || type == "multipolygon") {
    add_parts(coordinates, type == "polygon" ? 1 : 2, feature.rings, layer, feature);
  } else if (type == "geometrycollection") {
    for (const json& part : array_in(member(geometry, "geometries"), layer, feature))
      add_geometry(part, layer, feature);
  } else if (!geometry.is_null() && type != "point" && type != "multipoint") {
    layer.fail(feature, excerpt(type) + " is not a type of GeoJSON geometry");
  }
}

void add_feature(const json& object, std::int64_t number, Layer& layer) {
  Feature feature{number};
  const bool is_feature = type_of(object) == "feature" || object.contains("geometry");
  add_geometry(is_feature ? member(object, "geometry") : object, layer, feature);
  const json& properties = member(object, "properties");
  for (auto item = properties.begin(); properties.is_object() && item != properties.end(); ++item) {
    if (layer.wants(item.key())) layer.set_field(feature, item.key(), text_of(*item));
  }
  layer.add(std::move(feature));
}

/// RFC 7946 knows only degrees; older files and GDAL name other systems in a member "crs". A link is never followed.
void read_reference(const json& document, Layer& layer) {
  const json& crs = member(document, "crs");
  layer.reference = {Reference::Kind::degrees_by_default};
  if (crs.is_null()) return;
  const json& properties = member(crs, "properties");
  const std::string name =
      text_of(crs.is_string() ? crs : member(properties, "name")) + text_of(member(properties, "code"));
  layer.reference = reference_named(name);
  if (layer.reference.kind == Reference::Kind::unstated) {
    layer.notes.push_back(
        fmt::format("the coordinate system {} is not known, so its unit is taken as the metre", excerpt(name)));
  }
}

}  // namespace

Layer read_geojson(std::string_view text, const std::string& name, const NetworkFileOptions& options) {
  Layer layer(name, options);
  std::int64_t features = 0;
  bool in_features = false;
  // Features are taken as they are parsed, since a tree of the whole file would be ten times its size.
  const auto take_features = [&](int depth, json::parse_event_t event, json& parsed) {
    if (depth > max_depth) layer.fail(fmt::format("the JSON is nested more than {} deep", max_depth));
    if (depth == 1 && event == json::parse_event_t::key) in_features = lower_case(text_of(parsed)) == "features";
    if (depth != 2 || !in_features || event != json::parse_event_t::object_end) return true;
    add_feature(parsed, ++features, layer);
    return false;
  };
  json document;
  try {
    document = json::parse(text.begin(), text.end(), take_features, true, true);
  } catch (const json::exception& error) {
    const std::string_view message = error.what();
    layer.fail(fmt::format("not valid JSON: {}", message.substr(message.find(' ') + 1, 200)));
  }
  const json& rest = member(document, "features");
  if (rest.is_null() && type_of(document).empty())
    layer.fail("this JSON is not GeoJSON: it has no type and no features");
  if (rest.is_null()) add_feature(document, 1, layer);
  if (!rest.is_null() && (!rest.is_array() || !rest.empty())) layer.fail("\"features\" must be an array of objects");
  read_reference(document, layer);
  return layer;
}

}  // namespace kluft::formats

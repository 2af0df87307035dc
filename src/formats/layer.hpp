#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "formats/network_builder.hpp"

namespace kluft::formats {

struct Feature {
  std::int64_t number = 0;  ///< as a GIS shows it
  std::vector<std::vector<Vec2>> lines;
  std::vector<Ring> rings;  ///< outlines and holes alike
  std::string set;
  Attributes attributes;
};

/// What a file says of its coordinates.
struct Reference {
  enum class Kind { unstated, degrees_by_default, degrees, projected };
  Kind kind = Kind::unstated;
  double unit = 1;            ///< m
  bool web_mercator = false;  ///< whose lengths are far from true
};

/// From well-known text, versions 1 and 2.
Reference parse_reference(std::string_view text);

/// The features of a GIS file, whatever its format.
class Layer {
 public:
  /// `name` is the file's.
  explicit Layer(std::string name) : name_(std::move(name)) {}

  Reference reference;
  bool has_heights = false;

  /// Whether a field is one that fractures take; readers can skip the rest.
  bool wants(const std::string& field);
  /// Gives a wanted field's value, in UTF-8, to the feature.
  void set_field(Feature& feature, const std::string& field, std::string_view value);
  void add(Feature feature);
  [[noreturn]] void fail(const Feature& feature, std::string_view cause) const;
  [[noreturn]] void fail(std::string_view cause) const;

  NetworkFile to_network(std::string format, std::optional<double> scale) &&;
  /// The rings of the only polygon or closed line, in metres.
  std::vector<Ring> to_rings(std::optional<double> scale) &&;

 private:
  struct Field {
    bool is_set = false;
    std::optional<LabelledAttribute> attribute;
  };
  const Field& field_named(const std::string& field);
  double checked_scale(std::optional<double> scale) const;

  std::string name_;
  std::map<std::string, Field> fields_;
  std::vector<Feature> features_;
  Box2 bounds_;
  std::size_t size_ = 0;  ///< points and features
};

Layer read_geojson(std::string_view text, const std::string& name);
Layer read_shapefile(const std::filesystem::path& path, const std::string& encoding);
/// The layer of that name, or else the only one of lines (or of polygons, for an `area`).
Layer read_geopackage(const std::filesystem::path& path, const std::string& layer, bool area);

}  // namespace kluft::formats

#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "formats/label.hpp"
#include "formats/network_builder.hpp"
#include "formats/placement.hpp"

namespace kluft::formats {

struct Feature {
  std::int64_t number = 0;  ///< as a GIS shows it
  std::vector<std::vector<Vec2>> lines;
  std::vector<Ring> rings;  ///< outlines and holes alike
  std::string set;
  Attributes attributes;
  std::string group;  ///< a drawing's layer, folder or colour, which stands for the set if no feature has one
};

/// The features of a GIS file or a drawing, whatever its format.
class Layer {
 public:
  /// `name` is the file's.
  Layer(std::string name, NetworkFileOptions options);

  Reference reference;
  bool has_heights = false;
  std::vector<std::string> notes;

  /// Whether a field is one that fractures take; readers can skip the rest.
  bool wants(const std::string& field);
  /// Gives a wanted field's value, in UTF-8, to the feature.
  void set_field(Feature& feature, const std::string& field, std::string_view value);
  void add(Feature feature);
  [[noreturn]] void fail(const Feature& feature, std::string_view cause) const;
  [[noreturn]] void fail(std::string_view cause) const;

  NetworkFile to_network(std::string format) &&;
  /// The rings of the polygons, or if there are none the closed lines, in metres.
  std::vector<Ring> to_rings(std::vector<std::string>& area_notes) &&;

 private:
  struct Field {
    bool is_set = false;
    std::optional<LabelledAttribute> attribute;
    bool is_assigned = false;
  };
  const Field& field_named(const std::string& field);
  void note_fields();
  void take_sets_from_groups();

  std::string name_;
  NetworkFileOptions options_;
  std::vector<Assignment> assignments_;
  std::map<std::string, Field> fields_;
  std::vector<Feature> features_;
  std::size_t size_ = 0;  ///< points and features
};

// In these, `text` has been decoded and `name` is the file's. A reader for an `area` prefers layers of polygons.

Layer read_geojson(std::string_view text, const std::string& name, const NetworkFileOptions& options);
Layer read_svg(std::string_view text, const std::string& name, const NetworkFileOptions& options);
Layer read_shapefile(const std::filesystem::path& path, const NetworkFileOptions& options);
Layer read_geopackage(const std::filesystem::path& path, const NetworkFileOptions& options, bool area);
Layer read_dxf(std::string_view text, const std::string& name, const NetworkFileOptions& options);
/// `content` is the text, or the bytes of a KMZ archive.
Layer read_kml(std::string content, const std::string& name, const NetworkFileOptions& options);
/// The column of well-known text, if the table has one.
std::optional<Column> find_geometry_column(const Table& table);
Layer read_geometry_table(const Table& table, const NetworkFileOptions& options);

}  // namespace kluft::formats

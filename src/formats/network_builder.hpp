#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/network_file.hpp"

namespace kluft::formats {

inline constexpr std::size_t max_network_points = 10'000'000;
inline constexpr double max_coordinate = 1e9;  // m

/// The numbers that a file may give for each fracture, in the order of attribute_names().
enum Attribute { aperture, permeability, normal_permeability, porosity, transmissivity, attribute_count };
using Attributes = std::array<std::optional<double>, attribute_count>;

struct AttributeName {
  std::vector<std::string_view> aliases;
  Quantity quantity;
};
const std::array<AttributeName, attribute_count>& attribute_names();
const std::vector<std::string_view>& set_aliases();

/// What a label stands for, and the factor of its unit.
struct LabelledAttribute {
  Attribute attribute;
  double factor;
};
std::optional<LabelledAttribute> attribute_labelled(std::string_view label, std::string_view where);

/// One trace or fracture, as its file describes it.
struct Entry {
  std::size_t place = 0;  ///< its line, or its feature's number
  std::int64_t id = 0;
  std::string_view set;
  Attributes attributes;
};

/// Numbers the ids of a table: as they stand if all are whole numbers, else in order of appearance.
std::vector<std::int64_t> read_ids(const Table& table, const std::optional<Column>& column, bool required);

/// The columns of a table that give a row's set and properties.
class EntryColumns {
 public:
  explicit EntryColumns(const Table& table);
  Entry at(std::size_t row, std::int64_t id) const;

 private:
  const Table& table_;
  std::optional<Column> set_;
  std::array<std::optional<Column>, attribute_count> attributes_;
};

/// Scales, checks and collects what the reader of any format finds, and keeps count of what it changes.
class NetworkBuilder {
 public:
  /// A place is shown after `prefix`, as in "wall.csv:" or "map.shp: feature ".
  NetworkBuilder(std::string prefix, double scale, Fluid fluid)
      : prefix_(std::move(prefix)), scale_(scale), fluid_(fluid) {}

  /// With `continues`, a line that starts where the last one ended, and is alike in all else, extends it.
  void add_trace(const Entry& entry, std::vector<Vec2> points, bool continues = false);
  void add_fracture(const Entry& entry, std::vector<Vec3> corners);
  void note(std::string text) { file_.notes.push_back(std::move(text)); }
  /// Equal events make one note, with their number and the first place.
  void count(const std::string& event, std::size_t place);
  [[noreturn]] void fail(std::size_t place, std::string_view cause) const;

  NetworkFile finish(std::string format, int dimension) &&;

 private:
  struct Tally {
    std::size_t first_place = 0;
    std::size_t count = 0;
  };
  void admit(std::size_t place, std::size_t points, double largest_coordinate);
  int set_index(std::string_view name);
  network::Properties properties(const Entry& entry);
  bool make_convex(std::size_t place, std::vector<Vec3>& corners);

  std::string prefix_;
  double scale_;
  Fluid fluid_;
  NetworkFile file_;
  std::map<std::string, int> sets_;  ///< by name in lower case
  std::map<std::string, Tally> events_;
  std::size_t points_ = 0;
};

/// The largest distance of a corner from the corners' plane, over their extent. Corners may be in any order.
double warp(const std::vector<Vec3>& corners);
/// Polygons that are warped more than this are refused.
inline constexpr double max_warp = 0.01;

}  // namespace kluft::formats

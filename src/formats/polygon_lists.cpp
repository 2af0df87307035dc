#include "formats/polygon_lists.hpp"

#include <fmt/format.h>

#include <map>

#include "formats/label.hpp"
#include "formats/network_builder.hpp"
#include "formats/text.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::formats {
namespace {

/// The lines that are neither empty nor comments, cut into words.
class Lines {
 public:
  Lines(std::string_view text, const std::string& name, std::string_view separators)
      : rest_(text), name_(name), separators_(separators) {}

  bool next() {
    while (!rest_.empty()) {
      ++number_;
      text_ = trimmed(take_until(rest_, '\n'));
      words_ = words(text_, separators_);
      if (!words_.empty() && !text_.starts_with('#')) return true;
    }
    return false;
  }
  void expect(std::string_view what) {
    if (!next()) fail(fmt::format("the file ends where {} should follow", what));
  }

  std::size_t line() const { return number_; }
  std::string_view text() const { return text_; }
  std::size_t size() const { return words_.size(); }
  /// In lower case; empty past the end.
  std::string word(std::size_t i) const { return i < size() ? lower_case(words_[i]) : ""; }
  double number(std::size_t i) const {
    if (i >= size()) fail(fmt::format("the line has {} values, and needs at least {}", size(), i + 1));
    if (const auto value = parse_number(words_[i])) return *value;
    if (const auto value = parse_number(words_[i], ',')) return *value;
    fail(excerpt(words_[i]) + " is not a finite number");
  }
  std::size_t count(std::size_t i) const {
    const double value = number(i);
    if (value < 0 || value > 0x1p53 || value != std::floor(value))
      fail(excerpt(words_[i]) + " is not a count or an id");
    return static_cast<std::size_t>(value);
  }
  Vec3 point(std::size_t first) const { return {number(first), number(first + 1), number(first + 2)}; }
  [[noreturn]] void fail(std::string_view cause) const { throw InputError(fmt::format("{}: {}", where(), cause)); }
  std::string where() const { return fmt::format("{}:{}", name_, number_); }

 private:
  std::string_view rest_;
  const std::string& name_;
  std::string_view separators_;
  std::string_view text_;
  std::vector<std::string_view> words_;
  std::size_t number_ = 0;
};

class FabReader {
 public:
  FabReader(std::string_view text, const std::string& name, const NetworkFileOptions& options, bool in_millidarcy)
      : lines_(text, name, " \t="),
        builder_(name + ":", options.scale.value_or(1), options.fluid),
        is_scaled_(options.scale),
        in_millidarcy_(in_millidarcy) {}

  /// Of those that the file gives without a unit.
  double largest_permeability() const { return largest_permeability_; }

  NetworkFile read() {
    while (lines_.next()) {
      if (lines_.word(0) != "begin") lines_.fail("expected BEGIN and a block's name, not " + excerpt(lines_.text()));
      const std::string block = lines_.word(1);
      for (lines_.expect("END"); lines_.word(0) != "end"; lines_.expect("END")) {
        if (block == "format") read_setting();
        if (block == "properties") read_property();
        if (block == "sets") sets_[lines_.word(0)] = label();
        if (block == "fracture") read_fracture();
        if (block == "tessfracture") read_tessellated();
      }
    }
    if (stated_ && *stated_ != fractures_) {
      builder_.note(fmt::format("No_Fractures is {}, but the file holds {}", *stated_, fractures_));
    }
    return std::move(builder_).finish("fab", 3);
  }

 private:
  /// What stands in quotes, or else the last word.
  std::string label() const {
    std::string_view rest = lines_.text();
    take_until(rest, '"');
    return std::string(rest.empty() ? words(lines_.text(), " \t=").back() : trimmed(take_until(rest, '"')));
  }

  void read_setting() {
    const std::string key = lines_.word(0);
    const std::string value = lines_.word(1);
    if (value.empty()) return;  // some programs write the names alone
    if (key == "format" && value != "ascii") lines_.fail("only ASCII files can be read; export it again as ASCII");
    if (key == "no_fractures") stated_ = lines_.count(1);
    if (key == "scale" && lines_.number(1) != 1 && !is_scaled_) {
      builder_.note(fmt::format("Scale = {} is not applied to the coordinates; the option scale would be", value));
    }
    if (key == "length_unit") {
      const auto factor = unit_factor(value, Quantity::length);
      if (!factor) lines_.fail("unknown length unit " + excerpt(value));
      unit_ = *factor;
    }
    if (key == "xaxis") {
      const std::map<std::string, Vec2> axes{
          {"east", {1, 0}}, {"north", {0, 1}}, {"west", {-1, 0}}, {"south", {0, -1}}};
      if (!axes.contains(value)) lines_.fail("XAxis must be East, North, West or South");
      x_axis_ = axes.at(value);
      if (value != "east") builder_.note(fmt::format("the file's x points {}; it is turned to point east", value));
    }
  }

  void read_property() {
    auto property = attribute_labelled(label(), lines_.where());
    const bool is_bare = property && property->factor == 1 && label().find_first_of("([") == std::string::npos &&
                         !has_word(label(), "m m2 m²");
    is_bare_.push_back(is_bare);
    if (is_bare) {
      if (property->attribute == aperture) property->factor = unit_;
      if (property->attribute == transmissivity) property->factor = square(unit_);
    }
    properties_.push_back(property);
  }

  /// The line's last values are the properties.
  Attributes read_attributes(std::size_t leading) {
    if (lines_.size() == leading && !properties_.empty()) {
      builder_.count("fractures without values of their properties, left to the case", lines_.line());
      return {};
    }
    if (lines_.size() < leading + properties_.size()) {
      lines_.fail(fmt::format("the line needs {} values and then {} properties", leading, properties_.size()));
    }
    Attributes values;
    for (std::size_t i = 0; i < properties_.size(); ++i) {
      const auto& property = properties_[i];
      if (!property) continue;
      double value = lines_.number(lines_.size() - properties_.size() + i) * property->factor;
      if (is_bare_[i] && attribute_names()[property->attribute].quantity == Quantity::permeability) {
        largest_permeability_ = std::max(largest_permeability_, value);
        if (in_millidarcy_) {
          value *= unit_factor("mD", Quantity::permeability).value_or(1);
          builder_.count("permeabilities read as millidarcy", lines_.line());
        }
      }
      if (value != 0) values[property->attribute] = value;
      if (value == 0) builder_.count("properties of 0 left to the case", lines_.line());
    }
    return values;
  }

  Entry read_entry(std::size_t set_column) {
    const std::string number = std::to_string(lines_.count(set_column));
    const std::string& set = sets_.try_emplace("set" + number, number).first->second;
    return {lines_.line(), static_cast<std::int64_t>(lines_.count(0)), set};
  }

  std::vector<Vec3> read_vertices(std::size_t count) {
    std::vector<Vec3> vertices;
    while (vertices.size() < count) {
      lines_.expect("a vertex");
      if (lines_.size() != 4)
        lines_.fail(fmt::format("expected vertex {} of {}: its number, x, y and z", vertices.size() + 1, count));
      const Vec3 p = (is_scaled_ ? 1 : unit_) * lines_.point(1);
      const Vec2 plan = p.x * x_axis_ + p.y * perpendicular(x_axis_);
      vertices.push_back({plan.x, plan.y, p.z});
    }
    return vertices;
  }

  void read_fracture() {
    Entry entry = read_entry(2);
    entry.attributes = read_attributes(3);
    auto corners = read_vertices(lines_.count(1));
    lines_.expect("a normal");
    if (lines_.size() != 4) lines_.fail("expected the fracture's normal: 0 and three numbers");
    builder_.add_fracture(entry, std::move(corners));
    ++fractures_;
  }

  /// "id nodes faces set", a line a node, then a line a face: its number, three nodes, …, and the properties.
  void read_tessellated() {
    Entry entry = read_entry(3);
    const std::size_t faces = lines_.count(2);
    const auto nodes = read_vertices(lines_.count(1));
    builder_.count("tessellated fractures read as their triangles", entry.place);
    for (std::size_t face = 0; face < faces; ++face) {
      lines_.expect("a face");
      std::vector<Vec3> corners;
      for (std::size_t i = 1; i <= 3; ++i) {
        const std::size_t node = lines_.count(i);
        if (node < 1 || node > nodes.size()) lines_.fail(fmt::format("the fracture has no node {}", node));
        corners.push_back(nodes[node - 1]);
      }
      entry.place = lines_.line();
      entry.attributes = read_attributes(4);
      builder_.add_fracture(entry, std::move(corners));
    }
  }

  Lines lines_;
  NetworkBuilder builder_;
  bool is_scaled_;
  bool in_millidarcy_;
  double largest_permeability_ = 0;
  std::vector<bool> is_bare_;  ///< by property: its name has no unit

  double unit_ = 1;
  Vec2 x_axis_{1, 0};
  std::vector<std::optional<LabelledAttribute>> properties_;
  std::map<std::string, std::string> sets_;  ///< by "set1", "set2", …
  std::optional<std::size_t> stated_;
  std::size_t fractures_ = 0;
};

}  // namespace

NetworkFile read_dfnworks(std::string_view text, const std::string& name, const NetworkFileOptions& options) {
  Lines lines(text, name, " \t{},:");
  lines.expect("nPolygons");
  if (lines.word(0) != "npolygons") lines.fail("expected nPolygons: and their number");
  const std::size_t count = lines.count(1);
  NetworkBuilder builder(name + ":", options.scale.value_or(1), options.fluid);
  for (std::size_t id = 1; id <= count; ++id) {
    lines.expect(fmt::format("polygon {} of {}", id, count));
    if (lines.size() != 1 + 3 * lines.count(0)) {
      lines.fail(
          fmt::format("{} corners need {} numbers, not {}", lines.count(0), 3 * lines.count(0), lines.size() - 1));
    }
    std::vector<Vec3> corners;
    for (std::size_t i = 1; i < lines.size(); i += 3) corners.push_back(lines.point(i));
    builder.add_fracture({lines.line(), static_cast<std::int64_t>(id)}, std::move(corners));
  }
  if (lines.next()) lines.fail(fmt::format("the file goes on after its {} polygons", count));
  NetworkFile file = std::move(builder).finish("dfnworks", 3);
  Box3 box;
  for (const network::Fracture& fracture : file.network.fractures) {
    for (const Vec3 p : fracture.corners) {
      box.include(p);
      box.include(-p);
    }
  }
  if (!box.empty() && box.volume() > 0) file.box = box;
  return file;
}

NetworkFile read_fab(std::string_view text, const std::string& name, const NetworkFileOptions& options) {
  // As m², this would take an open slot of 3.5 cm; as mD, it is tighter than any conducting fracture.
  constexpr double largest_in_square_metres = 1e-4;
  constexpr double doubtful = 1e-6;
  FabReader reader(text, name, options, false);
  NetworkFile file = reader.read();
  if (reader.largest_permeability() > largest_in_square_metres) return FabReader(text, name, options, true).read();
  if (reader.largest_permeability() > doubtful) {
    file.notes.emplace_back("permeabilities are read as m²; name the property \"Permeability (mD)\" if they are not");
  }
  return file;
}

}  // namespace kluft::formats

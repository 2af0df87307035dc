#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "formats/layer.hpp"
#include "formats/svg_path.hpp"
#include "formats/text.hpp"
#include "formats/xml.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::formats {
namespace {

/// The value of a property among declarations such as "stroke:#f00;fill:none", in lower case; or nothing.
std::string declared(std::string_view declarations, std::string_view property) {
  std::string value;
  for (std::string_view declaration : words(declarations, ";")) {
    if (lower_case(trimmed(take_until(declaration, ':'))) == property) value = lower_case(trimmed(declaration));
  }
  return value;
}

bool is_among(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

std::vector<Subpath> outline_of(const XmlElement& element) {
  const auto point = [&](const char* x, const char* y) {
    return Vec2{parse_svg_length(element.attribute(x)), parse_svg_length(element.attribute(y))};
  };
  if (element.name == "path") return parse_svg_path(element.attribute("d"));
  if (element.name == "line") return {{{point("x1", "y1"), point("x2", "y2")}}};
  if (element.name == "rect") {
    // A background fills the page, and is given in percent.
    if (element.attribute("width").ends_with('%')) return {};
    const Vec2 corner = point("x", "y");
    const Vec2 size = point("width", "height");
    return {{{corner, corner + Vec2{size.x, 0}, corner + size, corner + Vec2{0, size.y}}, true}};
  }
  if (element.name == "circle" || element.name == "ellipse") {
    const Vec2 centre = point("cx", "cy");
    const Vec2 radii = element.name == "circle" ? point("r", "r") : point("rx", "ry");
    return parse_svg_path(fmt::format("M{0},{1} a{2},{3} 0 0 1 {4},0 a{2},{3} 0 0 1 {5},0 z", centre.x - radii.x,
                                      centre.y, radii.x, radii.y, 2 * radii.x, -2 * radii.x));
  }
  const std::vector<double> numbers = parse_svg_numbers(element.attribute("points"));
  if (numbers.size() % 2 != 0) throw InputError("the points have an odd number of coordinates");
  Subpath path{{}, element.name == "polygon"};
  for (std::size_t i = 0; i < numbers.size(); i += 2) path.points.push_back({numbers[i], numbers[i + 1]});
  return {path};
}

class SvgReader : public XmlVisitor {
 public:
  SvgReader(const std::string& name, const NetworkFileOptions& options)
      : name_(name), options_(options), layer_(name, options) {}

  void open(const XmlElement& element) override {
    try {
      scopes_.push_back(scope_of(element));
      if (scopes_.back().is_definition) return;
      if (element.name == "use") ++skipped_["copies made by <use> skipped"];
      if (is_among(element.name, {"path", "line", "polyline", "polygon", "rect", "circle", "ellipse"}))
        add_shape(element);
    } catch (const InputError& error) {
      throw InputError(
          fmt::format("{}:{}: in <{}>, {}", name_, element.line, element.name.substr(0, 20), error.what()));
    }
  }

  void close(std::string_view name, std::string_view text) override {
    scopes_.pop_back();
    // Illustrator and CorelDRAW keep strokes in a style sheet, one class to a rule.
    while (name == "style" && !text.empty()) {
      const std::string_view selectors = take_until(text, '{');
      const std::string_view declarations = take_until(text, '}');
      for (const char* property : {"stroke", "display", "visibility"}) {
        const std::string value = declared(declarations, property).substr(0, longest_name);
        for (const std::string_view selector : words(value.empty() ? "" : selectors, ", \t\n")) {
          if (selector.starts_with('.')) rules_[fmt::format("{} {}", selector.substr(1), property)] = value;
        }
      }
    }
  }

  Layer finish() && {
    if (!options_.layer.empty() && shapes_.empty()) {
      layer_.fail(fmt::format("no layer or colour is named {}; the option layer takes one of {}",
                              excerpt(options_.layer), excerpt(joined(names_))));
    }
    // Layers name the sets if several have lines, and else colours do.
    std::set<std::string_view> layers;
    for (const Shape& shape : shapes_) {
      if (!shape.feature.lines.empty()) layers.insert(shape.layer);
    }
    const bool by_layer = layers.size() > 1;
    for (Shape& shape : shapes_) {
      if (by_layer) shape.feature.group = shape.layer;
      layer_.add(std::move(shape.feature));
    }
    for (const auto& [what, count] : skipped_) layer_.notes.push_back(fmt::format("{}: {}", what, count));
    layer_.notes.push_back(fmt::format(
        "y is turned to point up{}",
        options_.scale ? "" : ", and the drawing's units are taken as metres; the option scale gives their length"));
    return std::move(layer_);
  }

 private:
  static constexpr std::size_t longest_name = 200;

  /// What an element inherits.
  struct Scope {
    Affine transform;
    std::string stroke;
    std::string layer;
    bool is_definition = false;  ///< it is not drawn where it stands
    bool is_undisplayed = false;
    bool is_invisible = false;
    bool is_chosen = false;
  };
  struct Shape {
    Feature feature;
    std::string layer;
  };

  std::string property(const XmlElement& element, const char* name) const {
    std::string value = lower_case(trimmed(element.attribute(name)));
    for (const std::string_view style : words(element.attribute("class"))) {
      if (const auto rule = rules_.find(fmt::format("{} {}", style, name)); rule != rules_.end()) value = rule->second;
    }
    const std::string own = declared(element.attribute("style"), name);
    return (own.empty() ? value : own).substr(0, longest_name);
  }

  /// An SVG's y points down. It is mirrored about the middle of the page, which so keeps its coordinates.
  static Affine page_upright(const XmlElement& root) {
    const std::vector<double> view = parse_svg_numbers(root.attribute("viewBox"));
    const std::string_view height = root.attribute("height");
    const double bottom = view.size() == 4        ? 2 * view[1] + view[3]
                          : height.ends_with('%') ? 0
                                                  : parse_svg_length(height);
    return {{1, 0}, {0, -1}, {0, bottom}};
  }

  Scope scope_of(const XmlElement& element) {
    Scope scope = scopes_.empty() ? Scope{page_upright(element)} : scopes_.back();
    const bool is_container = scopes_.empty() || is_among(element.name, {"svg", "g", "a", "switch"});
    if (is_among(element.name, {"defs", "symbol", "marker", "pattern", "clipPath", "mask", "metadata", "font",
                                "flowRoot", "foreignObject"}))
      scope.is_definition = true;
    if (scope.is_definition) return scope;
    if (element.name == "svg" && !scopes_.empty()) {
      if (!element.attribute("viewBox").empty())
        throw InputError("a drawing within the drawing is not read; ungroup it");
      scope.transform = scope.transform.after(
          {.shift = {parse_svg_length(element.attribute("x")), parse_svg_length(element.attribute("y"))}});
    }
    scope.transform = scope.transform.after(parse_svg_transform(element.attribute("transform")));
    scope.transform = scope.transform.after(parse_svg_transform(declared(element.attribute("style"), "transform")));
    if (std::string stroke = property(element, "stroke"); !stroke.empty()) scope.stroke = std::move(stroke);
    if (property(element, "display") == "none") scope.is_undisplayed = true;
    if (const std::string shown = property(element, "visibility"); !shown.empty())
      scope.is_invisible = shown != "visible";
    if (!is_container || scopes_.empty()) return scope;

    // Inkscape marks its layers; other programs make each a group at the top, and its name the id.
    const std::string_view label = element.attribute("label");
    const std::string name((label.empty() ? element.attribute("id") : label).substr(0, longest_name));
    const bool is_generated = name.starts_with('g') && name.find_first_not_of("0123456789", 1) == std::string::npos;
    if (element.attribute("groupmode") == "layer" || (scopes_.size() == 1 && !name.empty() && !is_generated)) {
      names_.insert(scope.layer = name);
    }
    if (!name.empty() && lower_case(name) == lower_case(options_.layer)) scope.is_chosen = true;
    return scope;
  }

  void add_shape(const XmlElement& element) {
    const Scope& scope = scopes_.back();
    Feature feature{.number = ++count_, .group = scope.stroke};
    if (!scope.stroke.empty()) names_.insert(scope.stroke);
    if (!options_.layer.empty() && !scope.is_chosen && scope.stroke != lower_case(options_.layer)) return;
    if ((scope.is_undisplayed || scope.is_invisible) && !scope.is_chosen) {
      ++skipped_["hidden shapes skipped"];
      return;
    }
    for (Subpath& path : outline_of(element)) {
      for (Vec2& p : path.points) p = scope.transform(p);
      points_ += path.points.size();
      // Some programs close even a single line.
      (path.is_closed && path.points.size() > 2 ? feature.rings : feature.lines).push_back(std::move(path.points));
    }
    if (++points_ > max_network_points)
      throw InputError(fmt::format("more than the limit of {} points", max_network_points));
    shapes_.push_back({std::move(feature), scope.layer});
  }

  const std::string& name_;
  const NetworkFileOptions& options_;
  Layer layer_;
  std::vector<Scope> scopes_;
  std::map<std::string, std::string> rules_;  ///< values by "CLASS PROPERTY"
  std::set<std::string> names_;               ///< of layers and colours
  std::map<std::string, std::size_t> skipped_;
  std::vector<Shape> shapes_;
  std::int64_t count_ = 0;
  std::size_t points_ = 0;
};

}  // namespace

Layer read_svg(std::string_view text, const std::string& name, const NetworkFileOptions& options) {
  SvgReader reader(name, options);
  parse_xml(text, name, reader);
  return std::move(reader).finish();
}

}  // namespace kluft::formats

#include "formats/svg_path.hpp"

#include <fmt/format.h>

#include <charconv>

#include "core/segment.hpp"
#include "formats/network_builder.hpp"
#include "formats/text.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::formats {
namespace {

/// Numbers may follow each other without a gap, as in "1.5.5-2".
class SvgScanner {
 public:
  explicit SvgScanner(std::string_view text) : rest_(text) { skip(0); }

  bool done() const { return rest_.empty(); }
  std::string_view rest() const { return rest_; }
  bool at_number() const {
    return !done() && std::string_view("0123456789+-.").find(rest_[0]) != std::string_view::npos;
  }
  char letter() {
    if (done()) fail("more");
    const char taken = rest_[0];
    skip(1);
    return taken;
  }
  double number() {
    if (!at_number()) fail("a number");
    double value = 0;
    const char* first = rest_.data() + (rest_[0] == '+' ? 1 : 0);
    const auto [end, error] = std::from_chars(first, rest_.data() + rest_.size(), value);
    if (error != std::errc() || !std::isfinite(value)) fail("a number");
    skip(end - rest_.data());
    return value;
  }
  Vec2 point() { return {number(), number()}; }
  bool flag() {
    if (!rest_.starts_with('0') && !rest_.starts_with('1')) fail("0 or 1");
    return letter() == '1';
  }
  [[noreturn]] void fail(std::string_view expected) const {
    throw InputError(fmt::format("expected {} at {}", expected, done() ? "the attribute's end" : excerpt(rest_)));
  }

 private:
  void skip(std::size_t count) {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\n\r,", count), rest_.size()));
  }

  std::string_view rest_;
};

Affine rotation(double angle) {
  const Vec2 x{std::cos(radians(angle)), std::sin(radians(angle))};
  return {x, perpendicular(x)};
}

Affine one_transform(std::string_view name, const std::vector<double>& v) {
  const std::size_t n = v.size();
  if (name == "matrix" && n == 6) return {{v[0], v[1]}, {v[2], v[3]}, {v[4], v[5]}};
  if (name == "translate" && (n == 1 || n == 2)) return {.shift = {v[0], n == 2 ? v[1] : 0}};
  if (name == "scale" && (n == 1 || n == 2)) return {{v[0], 0}, {0, v.back()}};
  if (name == "rotate" && n == 1) return rotation(v[0]);
  if (name == "rotate" && n == 3)
    return Affine{.shift = {v[1], v[2]}}.after(rotation(v[0])).after({.shift = {-v[1], -v[2]}});
  if (name == "skewx" && n == 1) return {.y = {std::tan(radians(v[0])), 1}};
  if (name == "skewy" && n == 1) return {.x = {1, std::tan(radians(v[0]))}};
  throw InputError(fmt::format("{} of {} numbers is not a transform", excerpt(name), n));
}

class PathReader {
 public:
  explicit PathReader(std::string_view text) : scanner_(text) {}

  std::vector<Subpath> read() && {
    char command = 0;
    while (!scanner_.done()) {
      if (!scanner_.at_number()) {
        command = scanner_.letter();
      } else if (command == 'M' || command == 'm') {
        command = command == 'M' ? 'L' : 'l';
      } else if (command == 'Z' || command == 'z') {
        scanner_.fail("a command");
      }
      if (paths_.empty() && command != 'M' && command != 'm') scanner_.fail("the path to start with M");
      follow(command);
    }
    return std::move(paths_);
  }

 private:
  void follow(char command) {
    const bool is_relative = command >= 'a';
    const Vec2 base = is_relative ? at_ : Vec2{};
    const char kind = is_relative ? static_cast<char>(command - 'a' + 'A') : command;
    const auto point = [&] { return base + scanner_.point(); };
    if (kind == 'M') {
      at_ = point();
      paths_.push_back({{at_}});
    } else if (kind == 'Z') {
      paths_.back().is_closed = true;
      at_ = paths_.back().points.front();
    } else if (kind == 'L') {
      line_to(point());
    } else if (kind == 'H') {
      line_to({base.x + scanner_.number(), at_.y});
    } else if (kind == 'V') {
      line_to({at_.x, base.y + scanner_.number()});
    } else if (kind == 'C' || kind == 'S') {
      const Vec2 first = kind == 'C' ? point() : mirrored_control("CS");
      control_ = point();
      curve_to(first, control_, point());
    } else if (kind == 'Q' || kind == 'T') {
      control_ = kind == 'Q' ? point() : mirrored_control("QT");
      const Vec2 end = point();
      curve_to(at_ + 2.0 / 3 * (control_ - at_), end + 2.0 / 3 * (control_ - end), end);
    } else if (kind == 'A') {
      const Vec2 radii = scanner_.point();
      const double tilt = scanner_.number();
      const bool is_large = scanner_.flag();
      const bool is_positive = scanner_.flag();
      arc_to({std::abs(radii.x), std::abs(radii.y)}, tilt, is_large, is_positive, point());
    } else {
      scanner_.fail("one of a path's commands before what stands");
    }
    last_kind_ = kind;
  }

  Vec2 mirrored_control(std::string_view kinds) const {
    return kinds.find(last_kind_) == std::string_view::npos ? at_ : 2 * at_ - control_;
  }

  void line_to(Vec2 end) {
    if (++points_ > max_network_points)
      throw InputError(fmt::format("more than the limit of {} points", max_network_points));
    if (paths_.back().is_closed) paths_.push_back({{at_}});
    paths_.back().points.push_back(end);
    at_ = end;
  }

  void curve_to(Vec2 first, Vec2 second, Vec2 end) {
    constexpr int chords = 16;
    const Segment chord{at_, end};
    const bool is_straight = std::max(distance(chord, first), distance(chord, second)) <= 1e-6 * chord.length();
    for (int i = 1; i < chords && !is_straight; ++i) {
      const double t = static_cast<double>(i) / chords;
      const double s = 1 - t;
      line_to(s * s * s * chord.a + 3 * s * s * t * first + 3 * s * t * t * second + t * t * t * end);
    }
    line_to(end);
  }

  /// SVG 1.1, appendix F.6. The ellipse is mapped onto a circle about the chord's middle.
  void arc_to(Vec2 radii, double tilt, bool is_large, bool is_positive, Vec2 end) {
    constexpr double step = radians(4);
    const Affine to_path = Affine{.shift = 0.5 * (at_ + end)}.after(rotation(tilt)).after({{radii.x, 0}, {0, radii.y}});
    const Vec2 half = rotation(-tilt)(0.5 * (at_ - end));
    const Vec2 start{half.x / radii.x, half.y / radii.y};
    const double reach = norm(start);
    if (!(reach > 0 && reach < infinity)) return line_to(end);
    // Radii that are too short are stretched until they span the chord.
    const double radius = std::max(1.0, reach);
    const double side = is_large == is_positive ? 1 : -1;
    const Vec2 centre = side * std::sqrt(square(radius / reach) - 1) * perpendicular(start);
    const double small = 2 * std::asin(reach / radius);
    const double sweep = (is_positive ? 1 : -1) * (is_large ? 2 * pi - small : small);
    const int chords = static_cast<int>(std::ceil(std::abs(sweep) / step));
    for (int i = 1; i < chords; ++i) line_to(to_path(centre + rotation(degrees(sweep) * i / chords)(start - centre)));
    line_to(end);
  }

  SvgScanner scanner_;
  std::vector<Subpath> paths_;
  Vec2 at_;
  Vec2 control_;
  char last_kind_ = 'M';
  std::size_t points_ = 0;
};

}  // namespace

std::vector<double> parse_svg_numbers(std::string_view text) {
  std::vector<double> numbers;
  for (SvgScanner scanner(text); !scanner.done();) numbers.push_back(scanner.number());
  return numbers;
}

double parse_svg_length(std::string_view text) {
  constexpr double inch = 96;
  SvgScanner scanner(text);
  if (scanner.done()) return 0;
  const double value = scanner.number();
  const std::string unit = lower_case(trimmed(scanner.rest()));
  for (const auto& [name, factor] : {std::pair{"", 1.0},
                                     {"px", 1},
                                     {"in", inch},
                                     {"cm", inch / 2.54},
                                     {"mm", inch / 25.4},
                                     {"pt", inch / 72},
                                     {"pc", inch / 6}}) {
    if (unit == name) return value * factor;
  }
  throw InputError(excerpt(text) + " is not a length in px, pt, pc, mm, cm or in");
}

Affine parse_svg_transform(std::string_view text) {
  Affine whole;
  while (text.find_first_not_of(" \t\n,") != std::string_view::npos && trimmed(text) != "none") {
    const auto name = words(take_until(text, '('), " \t\n,");
    whole = whole.after(one_transform(lower_case(joined(name, " ")), parse_svg_numbers(take_until(text, ')'))));
  }
  return whole;
}

std::vector<Subpath> parse_svg_path(std::string_view text) { return PathReader(text).read(); }

}  // namespace kluft::formats

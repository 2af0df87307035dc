#pragma once

#include <string_view>
#include <vector>

#include "core/vec.hpp"

namespace kluft::formats {

// The small languages in the attributes of SVG 1.1. Their faults are InputErrors with the cause alone.

/// p goes to p.x × `x` + p.y × `y` + `shift`.
struct Affine {
  Vec2 x{1, 0};
  Vec2 y{0, 1};
  Vec2 shift;

  Vec2 operator()(Vec2 p) const { return p.x * x + p.y * y + shift; }
  /// `inner` first, and then this.
  Affine after(const Affine& inner) const {
    return {inner.x.x * x + inner.x.y * y, inner.y.x * x + inner.y.y * y, (*this)(inner.shift)};
  }
};

struct Subpath {
  std::vector<Vec2> points;
  bool is_closed = false;
};

std::vector<double> parse_svg_numbers(std::string_view text);
/// In user units, from a number that may have a unit of CSS. 0 if there is no text.
double parse_svg_length(std::string_view text);
Affine parse_svg_transform(std::string_view text);
/// Curves are cut into chords: a Bézier curve into 16 unless it is straight, and an arc into those of 4°.
std::vector<Subpath> parse_svg_path(std::string_view text);

}  // namespace kluft::formats
